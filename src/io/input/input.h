// A whole input: read, checked, and turned into a problem and its output settings.
#pragma once

#include "core/problem.h"
#include "core/warnings.h"
#include "io/input/keys.h"
#include "io/input/placed_outline.h"
#include "io/input/text/document.h"
#include "io/schedule.h"

// It points into itself, so it must stay where it was made. Start with a zeroed one, and call
// input_free whatever happens.
typedef struct {
    Problem problem;
    OutputSettings output;
    PlacedOutline outline;
    const char *title;        // may be NULL
    const char *initial_file; // likewise
    const char *resolved;     // as an input file, with the overrides and the defaults
    Warnings warnings;        // of the input, and then of the run that it leads to

    const char *source; // its name in messages
    Arena arena;
    Document document;
} Input;

// Reading goes: one of the first two, any number of overrides, then input_resolve.
bool input_read_text(Input *input, const char *source, const char *bytes, size_t size,
                     Error *error);
bool input_read_file(Input *input, const char *path, Error *error);
bool input_override(Input *input, const char *argument, Error *error);
bool input_set(Input *input, Entry entry, Error *error);
bool input_resolve(Input *input, Catalog catalog, Error *error);
void input_free(Input *input);

// NULL, with the nearest name in the message, if there is no such scheme.
const Scheme *scheme_named(Catalog catalog, const char *name, const char *origin, Error *error);

// The first line of a resolved input.
extern const char resolved_input_header[];

// For the code that resolves an input.
bool input_has_key(const Input *input, const char *section, const char *key);
bool input_has_outline(const Input *input);
// Why a key has no effect here, or NULL if it has one.
const char *input_idle_cause(const Input *input, const Key *key);
bool input_add_default(Input *input, const char *section, const char *key, const char *value,
                       Error *error);
const char *input_origin(const Input *input, const char *section, const char *key);

// What an input holds. The table of keys and the stages of resolving build on this, and input.h on
// them.
#pragma once

#include "core/problem.h"
#include "core/warnings.h"
#include "io/input/outline/placed_outline.h"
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

    bool has_new_end, has_own_fields, is_amended; // see amend.c
    bool is_resumed;
    bool predates_band; // it is from a checkpoint that has no band of cut cells
    const char *source; // its name in messages
    Arena arena;
    Document document;
} Input;

// How a resolved input starts.
extern const char resolved_input_header[];

// For the code that resolves an input.
bool input_has_key(const Input *input, const char *section, const char *key);
bool input_has_outline(const Input *input);
bool input_add_default(Input *input, const char *section, const char *key, const char *value,
                       Error *error);
const char *input_origin(const Input *input, const char *section, const char *key);

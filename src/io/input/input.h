// A whole input: read, checked, and turned into a problem and its output settings.
#pragma once

#include "io/input/input_data.h"
#include "io/input/keys.h"

// Call one of the first two, make any number of overrides, and then call input_resolve.
bool input_read_text(Input *input, const char *source, const char *bytes, size_t size,
                     Error *error);
bool input_read_file(Input *input, const char *path, Error *error);
bool input_override(Input *input, const char *argument, Error *error);
bool input_set(Input *input, Entry entry, Error *error);
bool input_resolve(Input *input, Catalog catalog, Error *error);
void input_free(Input *input);

// amend.c: for a resolved input. These two change the problem at once. One raises time.end; the
// other drops the exact solution, which does not describe fields that a caller has set.
bool input_extend(Input *input, double end, Error *error);
void input_note_own_fields(Input *input);
// Brings the resolved text up to date with them.
bool input_rewrite(Input *input, Error *error);

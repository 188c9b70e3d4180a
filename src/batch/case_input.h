// A case's input: the batch's own, with the case's values in it.
#pragma once

#include "batch/plan.h"
#include "io/input/input.h"

// An input that is ready for more overrides. It points into `base`, which is never resolved. So the
// file is read once, and an edit cannot reach only some of the cases.
bool case_input_copy(const Input *base, Input *input, Error *error);
// That with the case's values, resolved. Call input_free whatever happens.
bool case_input_resolve(const Input *base, const Plan *plan, int64_t index, Input *input,
                        Error *error);
// Of "section.key", or "" if it is not set.
const char *case_input_value(const Input *input, const char *name);

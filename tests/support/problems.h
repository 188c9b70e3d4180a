// Problems and their initial data, made from a line of settings. A failure fails the test.
#pragma once

#include <stdarg.h>

#include "core/mesh/field.h"
#include "io/input/input.h"

// The settings are as on the command line, with semicolons between them: "grid.nx=4; time.end=1".
// A later one replaces an earlier one. Call input_free afterwards.
PRINTF_LIKE(2) Problem *problem_from(Input *input, const char *format, ...);
__attribute__((format(printf, 2, 0))) void problem_from_list(Input *input, const char *format,
                                                             va_list arguments);

// A zeroed field on the problem's grid, with a halo of two cells. Call field_free afterwards.
Field empty_field(const Problem *problem, int components);
// The same with the initial data. Any warnings go to the input's.
Field initial_field(Input *input);

// The property that the fuzzer and the seeded test both check.
#pragma once

#include <stddef.h>

// NULL if the bytes are either refused with a message that names their source, or give a resolved
// input that reads back as itself. Otherwise, what went wrong. Counts the accepted ones.
const char *input_property_violation(const char *bytes, size_t size, int *accepted);
// The same for an outline's file and its list of points. Its tree must also tell inside from out.
const char *outline_property_violation(const char *bytes, size_t size, int *accepted);

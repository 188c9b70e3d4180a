// What may go into a text file, and how numbers do. All of it assumes the C locale.
#pragma once

#include <stdio.h>

#include "core/error.h"

// Of the character that `text` starts with, or 0 if that is not in UTF-8.
int utf8_length(const char *text);
// Valid UTF-8 without control characters, tabs apart.
bool text_is_printable(const char *text);

// The shortest form that reads back as the same number.
typedef struct {
    char text[32];
} Number;

Number number_text(double value);

// What `print` writes, as a string for the caller to free. NULL on failure.
char *printed_text(void (*print)(FILE *out, const void *context), const void *context,
                   Error *error);

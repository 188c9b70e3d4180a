// What may go into a text file, and how numbers do. Nothing here depends on a locale.
#pragma once

#include <stdbool.h>

// Of the character that `text` starts with, or 0 if that is not in UTF-8.
int utf8_length(const char *text);
// Valid UTF-8 without control characters, tabs apart.
bool text_is_printable(const char *text);

// The shortest form that reads back as the same number.
typedef struct {
    char text[32];
} Number;

Number number_text(double value);

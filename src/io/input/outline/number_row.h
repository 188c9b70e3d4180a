// One line of a table of numbers, as programs and spreadsheets write it.
#pragma once

#include <stdbool.h>

typedef enum {
    ROW_BLANK,
    ROW_COMMENT,
    ROW_NUMBERS,
    ROW_TITLE, // words, and not a mistyped row of numbers
    ROW_BAD
} RowKind;

// How a row uses points and commas, as bits. A file must keep to one way.
enum {
    MARK_DECIMAL_POINT = 1,
    MARK_SEPARATING_COMMA = 2, // with a digit straight after it
    MARK_DECIMAL_COMMA = 4,
    MARK_NO_THOUSANDS = 8 // a decimal comma that cannot be a mark of thousands
};

enum { ROW_VALUES = 3 };

typedef struct {
    RowKind kind;
    int count; // of its fields
    double values[ROW_VALUES];
    const char *fields[ROW_VALUES];
    const char *fault; // the first field that is no number
    unsigned marks;
    bool has_number, has_fraction; // the second: a number with a decimal mark
} NumberRow;

// Cuts the line into the row's fields.
NumberRow number_row_read(char *line);
// A finite number in decimal, with e or d before any exponent.
bool number_row_value(const char *field, double *value);

// Whether the numbers in a table have decimal points or decimal commas.
#pragma once

#include "core/error.h"

// The cells with one of the two marks.
typedef struct {
    int count;
    int line; // of the first, or 0
    char first[48];
    bool is_decimal; // one of them cannot be a mark of thousands
} MarkedCells;

typedef struct {
    char separator; // of the cells, or zero in a table of one column
    MarkedCells point, comma;
} DecimalMarks;

// If the cell is a number, writes it again in place, as an input would have it.
bool decimal_marks_read(DecimalMarks *marks, const char *key, char *cell, int line, Error *error);
// Refuses a table whose numbers can be read in two ways.
bool decimal_marks_agree(const DecimalMarks *marks, const char *table, Error *error);

// The cells of CSV files, as in RFC 4180.
#pragma once

#include <stdio.h>

#include "core/list.h"

typedef LIST_OF(char *) Texts;

typedef struct {
    char *rest; // of a text whose lines end in \n; NULL at its end
    char separator;
    int line; // on which the next record starts
} CsvReader;

// Cuts the next record from the text, in place. The cells lose their quotes and the blanks round
// them, and replace those in `cells`.
bool csv_read_record(CsvReader *reader, Texts *cells, Error *error);
// Text that a spreadsheet would take for a formula gets an apostrophe in front.
void csv_write_cell(FILE *out, const char *text);

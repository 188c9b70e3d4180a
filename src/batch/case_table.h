// The file of --cases: a heading for each key, and a row for each case, as people save it.
#pragma once

#include "batch/column.h"
#include "io/input/text/text.h"

typedef struct {
    const char *name;
    LIST_OF(int) lines; // of the rows
    // The first that was read as Windows-1252; and the first with a decimal comma that could have
    // separated two cells. Each may be 0.
    int windows_line, doubtful_line;
} CaseTable;

// Fills `columns`, which must be empty. The lists are the caller's to free, after a failure too.
bool case_table_read(CaseTable *table, Arena *arena, Bytes file, Columns *columns, Error *error);

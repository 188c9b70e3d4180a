// What a batch varies: a key with its values, from --vary or from a table of cases.
#pragma once

#include "batch/csv.h"
#include "io/input/text/document.h"

enum { MAX_CASES = 100000 };

typedef struct {
    const char *name; // "section.key", or the heading of a column of labels
    bool is_label;    // the user's own text, which sets no key
    bool is_text;     // a title or a path, and so never a number
    Texts values;     // an empty one keeps the input's value
    int64_t stride;   // the cases in a row that share a value
} Column;

typedef LIST_OF(Column) Columns;

// A column without values, if `key` has the form "section.key".
bool column_of_key(Arena *arena, const char *key, Column *column, Error *error);

// A case's cells in the table of results, packed closely, since a batch may have 100 000 rows.
#pragma once

#include "core/error.h"

// Start with a zeroed one, and free its `text`.
typedef struct {
    char *text; // each name and then its value, with a zero after both
    size_t size, capacity;
} Row;

// If the row has that name already, the cell's gets a number after it.
bool row_add(Row *row, const char *name, const char *value, Error *error);
// The name of the cell after `name`, or for NULL of the first. NULL at the end.
const char *row_next(const Row *row, const char *name);
// `name` is one that row_next has returned.
const char *row_value(const char *name);
// The value under a name, or NULL.
const char *row_find(const Row *row, const char *name);

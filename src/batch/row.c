#include "batch/row.h"

#include <stdlib.h>
#include <string.h>

static bool append(Row *row, const char *text, Error *error) {
    const size_t size = strlen(text) + 1;
    if (row->size + size > row->capacity) {
        const size_t capacity = (row->size + size) * 5 / 4 + 256;
        char *larger = realloc(row->text, capacity);
        if (!larger) {
            return FAIL(error, "out of memory for the table of results");
        }
        *row = (Row){larger, row->size, capacity};
    }
    memcpy(row->text + row->size, text, size);
    row->size += size;
    return true;
}

bool row_add(Row *row, const char *name, const char *value, Error *error) {
    Phrase unique = phrase("%s", name);
    for (int number = 2; row_find(row, unique.text); number++) {
        unique = phrase("%.300s_%d", name, number);
    }
    const size_t size = row->size;
    const bool ok = append(row, unique.text, error) && append(row, value, error);
    row->size = ok ? row->size : size;
    return ok;
}

const char *row_value(const char *name) {
    return name + strlen(name) + 1;
}

const char *row_next(const Row *row, const char *name) {
    const size_t offset = name ? row_value(row_value(name)) - row->text : 0;
    return offset < row->size ? row->text + offset : NULL;
}

const char *row_find(const Row *row, const char *name) {
    const char *own = row_next(row, NULL);
    while (own && strcmp(own, name) != 0) {
        own = row_next(row, own);
    }
    return own ? row_value(own) : NULL;
}

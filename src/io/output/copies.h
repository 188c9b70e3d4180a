// Copies of a solution's fields, which are written while the steps go on.
#pragma once

#include "core/solution.h"

enum { MAX_COPIES = 4 };

// Start with a zeroed one. It keeps its memory from one use to the next.
typedef struct {
    Field fields[FIELD_COUNT];
    CutGas gas;
    int64_t step;
    bool is_filled;
} Copy;

// How many copies a solution may have, if `spare_bytes` are free.
int copies_allowed(const Solution *solution, double spare_bytes);
// For a smaller field, starting threads costs more than it saves.
static inline bool copy_is_parallel(const Field *field) {
    return field_bytes(field) > 16 << 20;
}

// False if there is no memory for it.
bool copy_fill(Copy *copy, const Solution *solution);
void copy_free(Copy *copy);

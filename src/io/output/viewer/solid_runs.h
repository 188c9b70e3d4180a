// The solid cells of the whole grid, in a form small enough for every rank to have.
#pragma once

#include "core/list.h"
#include "core/mesh/field.h"
#include "io/hdf5_file.h"

// Cells are numbered row by row. The runs rise, and each lies within one row. Free the items.
typedef struct {
    Range *items;
    int64_t count;
} SolidRuns;

static inline int64_t cell_number(const Grid *grid, int64_t column, int64_t row) {
    return row * grid->cells[AXIS_X] + column;
}

// The cells that are solid in `cells`, or in `snapshot` unless that is NULL. Collective.
bool solid_runs_gather(SolidRuns *runs, const Grid *grid, const Field *cells, Hdf5File *snapshot,
                       Error *error);
// False outside the grid.
bool solid_runs_hold(const SolidRuns *runs, const Grid *grid, int64_t column, int64_t row);

// The last of some items, each of which starts with a Range, to begin at or before `index`; or -1.
int64_t find_range(const void *items, int64_t count, size_t size, int64_t index);

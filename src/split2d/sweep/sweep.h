// What the files of one sweep offer each other.
#pragma once

#include "split2d/bundle/bundle.h"

// ghost_cells.c: fills the cells beyond the grid's boundaries, and the lanes not in use.
void fill_ghosts(const Job *job, const Bundle *bundle) PER_BUILD(fill_ghosts);

// solids.c: runs the kernel on the stretches of fluid, each between mirrors.
void advance_around_solids(const Job *job, const Bundle *bundle, const Line *line)
    PER_BUILD(advance_around_solids);

// sums.c
RowSums row_sums(const Problem *problem, const Field *field, const Field *before,
                 RowVolumes volumes, int64_t row, Range disturbed) PER_BUILD(row_sums);

// A bundle's new cells, or NULL after a failure. Only `changed` can differ from the old.
typedef struct {
    const Conserved *cells;
    Span changed;
} Result;

// advance.c
Line line_of(const Job *job, const Bundle *bundle, Span span) PER_BUILD(line_of);
// One sweep of a loaded bundle, which may be a step's second.
Result advance_bundle(const Job *job, const Bundle *bundle, bool is_second)
    PER_BUILD(advance_bundle);

// results.c. The first two measure the Courant number of the second sweep. A first sweep's lanes
// become its cells from `position` on.
void turn_result(const Job *job, const Bundle *bundle, Result result,
                 Conserved (*across)[LINE_CAPACITY], int position) PER_BUILD(turn_result);
void search_ghost_cells(const Job *job, const Bundle *bundle) PER_BUILD(search_ghost_cells);
// Measures a step's result for the next time step, and stores it. In a step that streams, a y
// bundle takes its result as its `cells` instead, for stream_columns.
void store_result(const Job *job, const Bundle *bundle, Result result) PER_BUILD(store_result);

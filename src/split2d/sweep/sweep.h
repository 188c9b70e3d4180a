// What the files of one sweep offer each other.
#pragma once

#include "split2d/bundle/bundle.h"

// ghost_cells.c: fills the cells beyond the grid's boundaries, and the lanes not in use.
void fill_ghosts(const Job *job, const Bundle *bundle) PER_BUILD(fill_ghosts);

// solids.c: runs the kernel on the stretches of fluid, each between mirrors.
void advance_around_solids(const Job *job, const Bundle *bundle, const Line *line)
    PER_BUILD(advance_around_solids);

// rates.c: raises `rate` to the largest of the bundle's owned cells that exceeds `floor`.
void raise_rate(const Step *step, const Bundle *bundle, const Conserved *cells, Span span,
                bool both_axes, double floor, double *rate) PER_BUILD(raise_rate);
double row_rate(const Problem *problem, const Field *field, int64_t row, Range columns)
    PER_BUILD(row_rate);

// sums.c
RowSums row_sums(const Problem *problem, const Field *field, const Field *before,
                 RowVolumes volumes, int64_t row) PER_BUILD(row_sums);

// advance.c
Line line_of(const Job *job, const Bundle *bundle, Span span) PER_BUILD(line_of);
// One sweep of a loaded bundle. Returns its new cells, of which only `changed` can differ from the
// old, or NULL after a failure. `midway` asks for the Courant number of its input to be measured.
const Conserved *advance_bundle(const Job *job, const Bundle *bundle, bool midway, Span *changed)
    PER_BUILD(advance_bundle);
// Measures a step's result for the next time step, and stores it.
void finish_bundle(const Job *job, const Bundle *bundle, const Conserved *result, Span changed)
    PER_BUILD(finish_bundle);

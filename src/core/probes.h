// The values at the probes, by bilinear interpolation. Cells that are solid or behind a wall are
// left out, and a cut cell is weighted by its volume fraction.
#pragma once

#include "core/problem.h"
#include "core/solution.h"

enum { PROBE_CELLS = 4 };

typedef struct {
    int count;
    int64_t cells[PROBE_CELLS][2];
    int parts[PROBE_CELLS]; // of parted cells
    double weights[PROBE_CELLS];
} Stencil;

// Fills a stencil for each probe, or refuses one that is outside the grid or deep in a solid.
// `cells` shows the solids; without it the problem's formula does. Collective.
bool probes_locate(const Problem *problem, const Field *cells, Stencil *stencils, Error *error);

// A probe's values are the primitive variables, and then the tracers.
static inline int probe_value_count(const Problem *problem) {
    return equations_components(problem->equations) + problem->tracer_count;
}

// A reading takes two calls, with a sum of `terms` over the ranks between them. Each term comes
// from one rank and is zero on the rest, so the sum is exact.
static inline int64_t probe_term_count(const Problem *problem) {
    return (int64_t)problem->probe_count * PROBE_CELLS * probe_value_count(problem);
}

void probes_gather(const Problem *problem, const Stencil *stencils, const Solution *solution,
                   double *terms);
void probes_add_terms(const Problem *problem, const double *terms, double *values);

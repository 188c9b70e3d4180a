// What the density, or a scalar law's u, looks like from cell to cell.
#pragma once

#include "split2d/solver.h"

typedef struct {
    // The signal speed over the cell size, averaged by the variation. NaN for a uniform flow.
    double rate_at_jumps;
    double zigzag; // the share of the variation that goes up and down from one cell to the next
} Texture;

// Collective.
Texture solver_texture(const Solver *solver);

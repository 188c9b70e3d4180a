// Gradients of the primitive variables in a solution's fluid, for output.
#pragma once

#include "core/geometry/cut_cells.h"

// Of (ρ, u, v, p), or of a scalar law's u.
typedef struct {
    State along[2];
} Gradient;

// A least-squares fit to the gas across a fluid cell's open faces, so it is exact for a linear
// field and never reaches through a wall. Among whole cells it is the central difference, which is
// one-sided at a boundary. It may read the halo rows; see ranks_fetch_halo.
Gradient cell_gradient(const Problem *problem, const Field *cells, const CutCells *cuts,
                       const int64_t cell[2]);

// A cell behind a convex corner averages a whole expansion fan, and turns its spread of velocity
// into heat. That layer then stays on the wall. The corner fix turns the heat back into motion.
#pragma once

#include "split2d/step.h"

// In cells from a corner. A fan's last Mach line takes about M cells to get one cell clear of the
// wall, so the fix acts for 2·M, until it has left the wall's stencil. With less than the nearest
// reach ult1 keeps a Mach stem on forward_step. The farthest serves Mach 9, and bounds the cost.
enum { NEAREST_REACH = 8, REACH_PER_MACH = 2, FARTHEST_REACH = 18 };

// A cell of this rank's near a convex corner.
typedef struct {
    int64_t cell[2];
    float distance; // from the nearest corner, in cells
    float fraction;
    float open[SIDE_COUNT];   // the share of each face
    bool has_gas[SIDE_COUNT]; // that face leads to a cell with one gas
} CornerCell;

typedef struct {
    LIST_OF(CornerCell) cells;
    double *rates; // for each task of a step, the fastest wave's in the cells that it has changed
} Corners;

// corner_search.c. The cells' halo must be filled. Collective.
bool find_corner_cells(Corners *corners, const Problem *problem, const Solution *solution,
                       Error *error);

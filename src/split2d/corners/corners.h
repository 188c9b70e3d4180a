// A cell behind a convex corner averages a whole expansion fan, and turns its spread of velocity
// into heat. That layer then stays on the wall. The corner fix turns the heat back into motion.
#pragma once

#include "split2d/step.h"

// A cell of this rank's near a convex corner.
typedef struct {
    int64_t cell[2];
    double fraction;
    double open[SIDE_COUNT]; // the share of each face that leads to a cell with one gas
} CornerCell;

typedef struct {
    LIST_OF(CornerCell) cells;
} Corners;

// corner_search.c. The cells' halo must be filled. Collective.
bool find_corner_cells(Corners *corners, const Problem *problem, const Solution *solution,
                       Error *error);

// The fluid part of one cell: a polygon through the points where walls cross its faces.
#pragma once

#include "core/openings.h"

typedef struct {
    double fraction;
    double height; // of its centroid above the cell's bottom, in cells
    Openings faces[SIDE_COUNT];
    bool is_thickened; // a feature thinner than the cell has taken some of its fluid
} CellShape;

// Where a solid parts a cell's fluid, the largest part is kept, so that nothing leaks through.
CellShape cell_shape(const Problem *problem, Evaluator *evaluator, int64_t column, int64_t row);
// Whether some cells, and the fringe of `margin` cells round them, are all solid or all fluid.
bool cells_are_uncut(const Problem *problem, Evaluator *evaluator, Box cells, double margin);

// The weight at a height above the grid's bottom.
static inline double radial_weight(const Problem *problem, double height) {
    const Grid *grid = &problem->grid;
    return problem->symmetry == SYMMETRY_AXIAL
               ? grid->min[AXIS_Y] / grid_spacing(grid, AXIS_Y) + height
               : 1;
}

// Finds the polygons of one cell from the solid.
#pragma once

#include "core/geometry/polygon.h"

void find_cell_shape(const Problem *problem, const int64_t cell[2], CellShape *shape);
// Whether that shape would have a part.
bool cell_has_fluid(const Problem *problem, const int64_t cell[2]);
// The share of a face that is open between a part of one cell and a part of the next.
double open_between(const CellShape *shape, int part, Side side, const CellShape *next,
                    int next_part);
// A chord on a cell's face, from one share of its length to a larger one.
Chord face_chord(Side side, double first, double end);
// Whether some cells, and the fringe of `margin` cells round them, are all solid or all fluid.
bool cells_are_uncut(const Problem *problem, Box cells, double margin);

// The cell across a face. False if that lies beyond a boundary that is not periodic.
static inline bool cell_beside(const Problem *problem, const int64_t cell[2], Side side,
                               int64_t next[2]) {
    const Axis axis = side_axis(side);
    next[axis] = cell[axis] + (side == side_high(axis) ? 1 : -1);
    next[axis_across(axis)] = cell[axis_across(axis)];
    return problem->periodic[axis] || (next[axis] >= 0 && next[axis] < problem->grid.cells[axis]);
}

// About an axis, areas and volumes are weighted by this radius, in cells, at a height above the
// grid's bottom.
static inline double radial_weight(const Problem *problem, double height) {
    const Grid *grid = &problem->grid;
    return problem->symmetry == SYMMETRY_AXIAL
               ? grid->min[AXIS_Y] / grid_spacing(grid, AXIS_Y) + height
               : 1;
}

static inline double part_volume(const Problem *problem, const Part *part, int64_t row) {
    return part->area * radial_weight(problem, (double)row + part->centroid[AXIS_Y]);
}

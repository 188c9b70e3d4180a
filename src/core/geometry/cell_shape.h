// The fluid part of one cell: a polygon through the points where walls cross its faces.
#pragma once

#include "core/geometry/openings.h"

typedef struct {
    double fraction;
    double height; // of its centroid above the cell's bottom, in cells
    Openings faces[SIDE_COUNT];
    bool is_thickened;         // a feature thinner than the cell has taken some of its fluid
    Openings lost[SIDE_COUNT]; // those of the largest part that it took
} CellShape;

// A straight stretch of wall, with the fluid on its left. In cells, from its cell's corner.
typedef struct {
    double from[2], to[2];
} Chord;

enum { MAX_CHORDS = SIDE_COUNT * MAX_OPENINGS };

// Where a solid parts a cell's fluid, the largest part is kept, so that nothing leaks through.
CellShape cell_shape(const Problem *problem, int64_t column, int64_t row);
// The walls that join the openings of one part of a cell's fluid. Returns their number.
int part_chords(const Openings faces[SIDE_COUNT], Chord chords[MAX_CHORDS]);
// A wall on a cell's face, from one share of its length to a larger one.
Chord face_chord(Side side, double first, double end);
// Whether some cells, and the fringe of `margin` cells round them, are all solid or all fluid.
bool cells_are_uncut(const Problem *problem, Box cells, double margin);
// Whether a boundary is a wall where it meets a cell.
bool boundary_is_wall(const Problem *problem, const int64_t cell[2], Side side);
// Whether gas that leaves two neighbours by their faces on one side soon comes to the end of a
// groove, without finding a whole cell or an open boundary.
bool is_dead_end(const Problem *problem, const int64_t cell[2], const int64_t neighbour[2],
                 Side way);

// The cell across a face. False if that lies beyond a boundary that is not periodic.
static inline bool cell_beside(const Problem *problem, const int64_t cell[2], Side side,
                               int64_t next[2]) {
    const Axis axis = side_axis(side);
    next[axis] = cell[axis] + (side == side_high(axis) ? 1 : -1);
    next[axis_across(axis)] = cell[axis_across(axis)];
    return problem->periodic[axis] || (next[axis] >= 0 && next[axis] < problem->grid.cells[axis]);
}

// The weight at a height above the grid's bottom.
static inline double radial_weight(const Problem *problem, double height) {
    const Grid *grid = &problem->grid;
    return problem->symmetry == SYMMETRY_AXIAL
               ? grid->min[AXIS_Y] / grid_spacing(grid, AXIS_Y) + height
               : 1;
}

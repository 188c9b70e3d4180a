// The fluid in one cell, as polygons. Coordinates count cells from that cell's corner.
#pragma once

#include "core/geometry/wall_trace.h"

// A side of a polygon, which lies on a wall or on an open part of a face.
enum { ON_WALL = SIDE_COUNT };

typedef struct {
    Chord chord;
    int side; // or ON_WALL
    int part; // of the cell across an open edge, as cut_cells_find matches them
} CellEdge;

// A connected part of a cell's fluid. A thin solid parts it into two.
typedef struct {
    Range edges;
    double area, centroid[2];
} Part;

enum { MAX_PARTS = SIDE_COUNT * MAX_OPENINGS, MAX_EDGES = MAX_PARTS * (1 + MAX_WALL_CHORDS) };

typedef struct {
    int part_count;  // none in a solid cell
    bool is_whole;   // it is all fluid, and any wall in it covers a whole face
    bool is_crowded; // a face has more than MAX_OPENINGS, and the rest count as solid
    Part parts[MAX_PARTS];
    CellEdge edges[MAX_EDGES];
} CellShape;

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

// Where an open edge begins and ends along its face.
static inline double edge_first(const CellEdge *edge) {
    const Axis along = axis_across(side_axis(edge->side));
    return smaller(edge->chord.from[along], edge->chord.to[along]);
}

static inline double edge_end(const CellEdge *edge) {
    const Axis along = axis_across(side_axis(edge->side));
    return larger(edge->chord.from[along], edge->chord.to[along]);
}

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

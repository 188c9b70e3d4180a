// The cells that walls cut. Lengths are in cells. About an axis, areas and volumes are
// weighted by the radius of their centroid, also in cells.
#pragma once

#include "core/geometry/cell_shape.h"
#include "core/mesh/field.h"

typedef struct {
    int64_t place[2];
    double fraction, volume;
    double area[SIDE_COUNT], open[SIDE_COUNT]; // the second as a share of the whole face's
} CutCell;

typedef struct Wall Wall;

typedef struct {
    // Those of this rank and its halo, twice: row by row, and column by column.
    CutCell *along[2];
    int64_t count;
    bool exist; // on any rank
    Wall *wall; // of staircase walls too; it may be NULL without a solid
} CutCells;

typedef struct {
    CutCell *first, *end;
} CutRun;

// Those in a part of one row or column.
CutRun cut_cells_on_line(const CutCells *cuts, Axis axis, int64_t line, Range positions);
// NULL if that cell is not cut.
CutCell *cut_cell_at(const CutCells *cuts, const int64_t cell[2]);

// How much more of a face is open than of the opposite one. The wall shields that much.
static inline double cut_shielded(const CutCell *cut, Side side) {
    return fmax(0, cut->open[side] - cut->open[side ^ 1]);
}

// The mean distance from that share to the wall; less near an axis, where a top face is far out.
static inline double cut_depth(const CutCell *cut, Side side) {
    const double content = cut->volume * cut->open[side] / cut->area[side];
    const bool is_radial = side_axis(side) == AXIS_Y;
    const double shielded = cut_shielded(cut, side),
                 room = (is_radial ? cut->fraction : content) - cut->open[side ^ 1];
    return fmax(1e-12, fmin(room / shielded, 1)) *
           (is_radial ? fmin(content / cut->fraction, 1) : 1);
}

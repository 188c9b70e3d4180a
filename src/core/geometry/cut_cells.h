// The cells that walls cut, on the whole grid. Every rank has them all.
#pragma once

#include "core/geometry/cell_shape.h"
#include "core/list.h"
#include "core/mesh/field.h"

// How many cells round the cut cells a band of unsplit steps takes from the sweeps. With two, the
// sweeps' flux on its edge feels that they end at the cut cells, and short waves grow in a diagonal
// stream.
enum { BAND_WIDTH = 3 };

typedef struct {
    int64_t place[2];
    Range parts;
    double fraction, volume; // the second with its radial_weight
    int64_t first_stored;    // if it has several parts, the first one's row in CutGas.parted
} CutCell;

// The gas against a piece of wall.
typedef struct {
    double pressure, mach;
} WallGas;

// What changes from step to step, and has no place in a field.
typedef struct {
    // A row for each part of a parted cell: its conserved variables, and then its mass fractions.
    // The fields hold such a cell's average.
    double *parted;
    int64_t parted_values;
    WallGas *on_edges; // for those that lie on walls
} CutGas;

typedef struct Wall Wall;

typedef struct {
    LIST_OF(CutCell) cells; // row by row
    LIST_OF(Part) parts;
    LIST_OF(CellEdge) edges;
    int64_t stored_parts;
    CutGas gas;
    Wall *wall; // of staircase walls too; it may be NULL without a solid
} CutCells;

typedef struct {
    const CutCell *first, *end;
} CutRun;

CutRun cut_cells_in_row(const CutCells *cuts, int64_t row, Range columns);
// NULL if that cell is not cut.
const CutCell *cut_cell_at(const CutCells *cuts, const int64_t cell[2]);

// The box may reach over periodic boundaries.
bool has_cut_cell_in(const Problem *problem, const CutCells *cuts, Box box);

static inline bool has_cut_cells(const CutCells *cuts) {
    return cuts->cells.count > 0;
}

static inline bool is_parted(const CutCell *cut) {
    return cut && range_length(cut->parts) > 1;
}

static inline Range cut_cell_edges(const CutCells *cuts, const CutCell *cut) {
    const Part *parts = cuts->parts.items;
    return (Range){parts[cut->parts.first].edges.first, parts[cut->parts.end - 1].edges.end};
}

// The row in CutGas.parted of one part of a parted cell.
static inline double *parted_gas(const CutCells *cuts, const Problem *problem, const CutCell *cut,
                                 int64_t part) {
    return cuts->gas.parted + (cut->first_stored + part) * (MAX_COMPONENTS + problem->tracer_count);
}

// The cell across a face, within the grid. False beyond a boundary that is not periodic.
static inline bool wrapped_cell_beside(const Problem *problem, const int64_t cell[2], Side side,
                                       int64_t next[2]) {
    const Axis axis = side_axis(side);
    const bool exists = cell_beside(problem, cell, side, next);
    next[axis] = index_wrap(next[axis], problem->grid.cells[axis]);
    return exists;
}

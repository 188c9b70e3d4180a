// The edges of the fluid cells that a viewer cannot draw as plain rectangles.
#pragma once

#include "core/geometry/cut_cells.h"
#include "io/output/viewer/solid_runs.h"

typedef struct {
    int64_t owner;     // the number of the cell that is drawn with it
    Chord chord;       // in cells from the grid's corner
    bool starts_apart; // its first point is not the node that other cells have there
} OwnedEdge;

typedef LIST_OF(OwnedEdge) OwnedEdges;

// By x, and then by y.
static inline int compare_points(const double a[2], const double b[2]) {
    const Axis axis = a[AXIS_X] == b[AXIS_X] ? AXIS_Y : AXIS_X;
    return (a[axis] > b[axis]) - (a[axis] < b[axis]);
}

// Sorted by owner. A snapshot has one value for a cell, which in a parted cell mixes the two sides
// of a thin solid. So each part goes to the neighbour on its own side, and the parted cell is left
// with one edge of no length. Start with a zeroed list.
bool cell_edges_list(OwnedEdges *edges, const Grid *grid, const SolidRuns *solids,
                     const CutCells *cuts, Error *error);

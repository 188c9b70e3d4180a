// Cut-cell and staircase walls as straight pieces, and the pressure on them.
#pragma once

#include "core/geometry/cut_cells.h"

typedef struct {
    double middle[2], normal[2], length; // the normal points into the fluid
    double area;                         // the length, times the problem's area if it has one
    int64_t edge; // among the cut cells', which have their gas; or -1 on the face of a whole cell
    // For such a face: the cell whose gas presses on it, and the next one away from the wall. If
    // that one has no gas, it is the first again.
    int64_t cell[2], inner[2];
    // The potential difference from each cell's centre to the wall: gravity's work on a unit mass.
    double potential_drop, inner_potential_drop;
} WallPiece;

struct Wall {
    WallPiece *pieces; // this rank's
    Range own;         // where those lie among all ranks' pieces
    int64_t total;
    double (*forces)[2]; // room to gather one for each of those
};

// Lists the walls in this rank's cut cells, and its faces between whole cells and solid ones. NULL
// on failure. Collective.
Wall *wall_find(const Problem *problem, const Field *field, const CutCells *cuts, Error *error);
void wall_free(Wall *wall);

// It may read the halo rows; see ranks_fetch_halo.
WallGas wall_gas(const Problem *problem, const Field *field, const CutCells *cuts,
                 const WallPiece *piece);
// The pressure force on all pieces, summed in a fixed order. Collective, and not thread-safe.
void wall_force(const Problem *problem, const Field *field, const CutCells *cuts, double force[2]);

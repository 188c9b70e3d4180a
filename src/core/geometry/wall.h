// Cut-cell and staircase walls as straight pieces, and the pressure on them.
#pragma once

#include "core/geometry/cut_cells.h"
#include "core/geometry/wall_lines.h"

typedef struct {
    double middle[2], normal[2], length; // the normal points into the fluid
    double area;                         // the length, times the problem's area if it has one
    // The cell whose gas presses on it, and the next one away from the wall. If that one has no
    // gas, it is the first again.
    int64_t cell[2], inner[2];
    bool is_cut;         // whether `cell` is
    double inner_weight; // the fraction of the gas within a cell's depth that lies in `inner`
    double blockage;     // the fraction of its cell's cross-section that it blocks
    // The potential difference from each cell's centre to the wall: gravity's work on a unit mass.
    double potential_drop, inner_potential_drop;
} WallPiece;

struct Wall {
    WallPiece *pieces; // this rank's
    Range own;         // where those lie among all ranks' pieces
    int64_t total;
    double (*forces)[2]; // room to gather one for each of those
};

typedef struct {
    double pressure, mach;
} WallGas;

// Adds the faces between whole cells and solid ones to the `lines` of this rank's cut cells, which
// go row by row. NULL on failure. Collective.
Wall *wall_find(const Problem *problem, const Field *field, const CutCells *cuts,
                const WallLine *lines, int64_t line_count, Error *error);
void wall_free(Wall *wall);

// Exchanges the halo rows, which wall_gas may need. Collective.
void wall_fetch_gas(const Problem *problem, const Field *field);
WallGas wall_gas(const Problem *problem, const Field *field, const WallPiece *piece);
// The pressure force on all pieces, summed in a fixed order. Collective, and not thread-safe.
void wall_force(const Wall *wall, const Problem *problem, const Field *field, double force[2]);

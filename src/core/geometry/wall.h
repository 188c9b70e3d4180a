// The solids' walls as straight pieces, and the pressure on them. Smooth and stepped walls alike.
#pragma once

#include "core/geometry/cut_cells.h"
#include "core/geometry/wall_lines.h"

typedef struct {
    double middle[2], normal[2], length; // the normal points into the fluid
    double area;                         // in a duct or about an axis, not the length
    // The cell whose gas it bears, and the next one away from it; without gas there, the same
    // again.
    int64_t cell[2], inner[2];
    bool is_cut;        // the first of those
    double inner_share; // of the gas within a cell's depth
    double blockage;    // the share of its cell's gas that it stands in the way of
    double potential_drop, inner_potential_drop; // gravity's work on a unit of mass, from each
                                                 // one's centre to the wall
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

// Brings in other ranks' rows, which wall_gas may need. Collective.
void wall_fetch_gas(const Problem *problem, const Field *field);
WallGas wall_gas(const Problem *problem, const Field *field, const WallPiece *piece);
// Of the pressure on all pieces, added in a fixed order. Collective, and for one thread at a time.
void wall_force(const Wall *wall, const Problem *problem, const Field *field, double force[2]);

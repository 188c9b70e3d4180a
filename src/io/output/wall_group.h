// A snapshot's group `wall`: the pieces of the solids' walls, and the gas on each.
#pragma once

#include "core/geometry/wall.h"
#include "core/solution.h"
#include "io/hdf5_file.h"

// The first of its datasets, which place a piece.
enum { PIECE_X, PIECE_Y, PIECE_LENGTH, PIECE_NORMAL_X, PIECE_NORMAL_Y, PIECE_COLUMNS };

extern const char *const wall_datasets[];

// Stores a piece's value in each of those columns, which are `length` values long.
void wall_place_piece(const WallPiece *piece, int64_t length, double *first);

// Collective.
void wall_group_write(Hdf5File *file, const Problem *problem, const Solution *solution);

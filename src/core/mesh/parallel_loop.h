// Work on the cells of a grid, shared among threads in pieces.
#pragma once

#include "core/problem.h"

enum { PIECE_CELLS = 4096, PIECE_SIDE = 64 };

// Pieces of a row are numbered from the left.
static inline int64_t piece_width(const Grid *grid) {
    return grid->dimensions == 2 ? PIECE_SIDE : PIECE_CELLS;
}

typedef bool (*PieceWork)(void *context, Box piece, Error *error);

// Calls `work` on pieces of `cells`, in parallel. The error is that of the first piece that failed.
bool for_each_piece(const Problem *problem, Box cells, PieceWork work, void *context, Error *error);

// The pieces of the walls as lines that share their ends.
#pragma once

#include "core/geometry/wall.h"
#include "io/hdf5_file.h"

// The columns of a snapshot's group `wall` that place a piece.
enum { PIECE_X, PIECE_Y, PIECE_LENGTH, PIECE_NORMAL_X, PIECE_NORMAL_Y, PIECE_COLUMNS };

// Start with a zeroed one, and call wall_lines_free whatever happens.
typedef struct {
    int64_t count, node_count;
    double *columns; // one after another
    double (*nodes)[2], (*normals)[3];
    int64_t (*ends)[2]; // the fluid lies on the left
} WallLines;

// Call one of these two, which are collective, and then wall_lines_join.
bool wall_lines_gather(WallLines *lines, const Wall *wall, Error *error);
bool wall_lines_read(WallLines *lines, Hdf5File *snapshot);
bool wall_lines_join(WallLines *lines, const Grid *grid, Error *error);
void wall_lines_free(WallLines *lines);

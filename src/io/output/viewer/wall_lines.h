// The pieces of the walls as lines that share their ends.
#pragma once

#include "io/output/wall_group.h"

// Start with a zeroed one, and call wall_lines_free whatever happens.
typedef struct {
    int64_t count, node_count;
    double *columns; // those that place the pieces, one after another
    double (*nodes)[2], (*normals)[3];
    int64_t (*ends)[2]; // the fluid lies on the left
} WallLines;

// Call one of these two, which are collective, and then wall_lines_join.
bool wall_lines_gather(WallLines *lines, const Wall *wall, Error *error);
bool wall_lines_read(WallLines *lines, Hdf5File *snapshot);
bool wall_lines_join(WallLines *lines, const Grid *grid, Error *error);
void wall_lines_free(WallLines *lines);

// Where the walls in a cut cell really are. The steps cut off corners and thicken thin tips, and
// the blunt faces that this makes would count as drag.
#pragma once

#include "core/geometry/shape_cache.h"

typedef struct {
    int64_t cell[2];
    Chord chord;
    int64_t gas_cell[2]; // that holds the gas on its fluid side: its own, or one beside that
} WallLine;

// Two parts. On each face of one: a wall for each gap between its openings, and for each of its own
// and of the two parts beyond. A corner makes two lines of a wall.
enum { MAX_WALL_LINES = 2 * SIDE_COUNT * (MAX_OPENINGS + 1 + 3 * MAX_OPENINGS) * 2 };

// Returns their number. With the other cells' lines, they close round the fluid.
int cell_wall_lines(const ShapeCache *shapes, const int64_t cell[2],
                    WallLine lines[MAX_WALL_LINES]);

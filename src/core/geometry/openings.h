// Which parts of a straight line lie in the fluid.
#pragma once

#include "core/problem.h"

enum { MAX_OPENINGS = 4 };

// As shares of the line's length, in rising order.
typedef struct {
    double first[MAX_OPENINGS], end[MAX_OPENINGS];
    int count;
    bool is_crowded; // there were more, and those count as closed
} Openings;

// Coordinates count cells from the grid's corner.
typedef struct {
    const Problem *problem;
    double start[2], step[2];
    // The line is open only where it would be if moved by each of these. That settles a face which
    // a wall lies on.
    double nudges[2][2];
} Segment;

bool solid_at(const Problem *problem, double x, double y);
// Whether a rectangle is certainly all solid or all fluid.
bool solid_is_uniform(const Problem *problem, const double low[2], const double high[2]);

Openings segment_openings(const Segment *segment);
// Quicker, since it need not find where the walls are.
bool segment_is_open(const Segment *segment);
Openings cell_face_openings(const Problem *problem, const int64_t cell[2], Side side);
bool face_is_open_at_end(const Problem *problem, const int64_t cell[2], Side side, bool high);

static inline bool openings_are_whole(const Openings *openings) {
    return openings->count == 1 && openings->first[0] == 0 && openings->end[0] == 1;
}

// The course of a wall within one cell. Coordinates count cells from that cell's corner.
#pragma once

#include "core/geometry/openings.h"

// A straight line with the fluid on its left.
typedef struct {
    double from[2], to[2];
} Chord;

enum { MAX_WALL_CHORDS = 6, SPECK_CHORDS = 16 };

// Follows the wall that joins two points on a cell's faces. Returns the number of its chords.
int trace_wall(const Problem *problem, const int64_t cell[2], Chord ends,
               Chord chords[MAX_WALL_CHORDS]);
// Goes round a solid that meets none of the cell's faces. False if none is found.
bool trace_speck(const Problem *problem, const int64_t cell[2], Chord chords[SPECK_CHORDS]);
// The angle, in degrees, that the solid fills round a point: 180 on a straight wall, and less at a
// convex corner. It is 360 where the solid has two sectors, as along a thin plate.
double solid_angle_at(const Problem *problem, const int64_t cell[2], const double point[2]);

static inline double chord_middle(const Chord *chord, Axis axis) {
    return 0.5 * (chord->from[axis] + chord->to[axis]);
}

static inline double chord_step(const Chord *chord, Axis axis) {
    return chord->to[axis] - chord->from[axis];
}

static inline double chord_length(const Chord *chord) {
    const double x = chord_step(chord, AXIS_X), y = chord_step(chord, AXIS_Y);
    return sqrt(x * x + y * y);
}

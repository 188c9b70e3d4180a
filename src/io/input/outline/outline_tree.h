// A tree of rectangles round an outline's edges. A question looks only at the edges near its place.
#pragma once

#include "io/input/outline/outline.h"

// At any angle. A point is one without a size.
typedef struct {
    double centre[2];
    double direction[2]; // a unit vector
    double half[2];      // of its size along that, and across it
} Rectangle;

bool outline_build_tree(Outline *outline, Arena *arena, Error *error);

// Whether an odd number of bodies surround a point. So a body within a body is a hollow.
bool outline_holds(const Outline *outline, const double point[2]);
// Whether an edge meets a rectangle, or comes within rounding of it.
bool outline_meets(const Outline *outline, const Rectangle *rectangle);

// Each of these gives the first vertex of what it finds, or NULL.
const Vertex *outline_flat_body(const Outline *outline);
const Vertex *outline_hollow(const Outline *outline);
// An edge that crosses or touches the `other`, which is not its neighbour.
const Vertex *outline_crossing(const Outline *outline, const Vertex **other);

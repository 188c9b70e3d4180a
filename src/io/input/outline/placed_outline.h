// An outline on the grid. Queries are transformed to its frame, so its points stay as written.
#pragma once

#include "core/problem.h"
#include "io/input/outline/outline.h"

// Start with a zeroed one, which is no solid.
typedef struct {
    Outline outline;
    double scale, degrees, shift[2];
    double cosine, sine;
} PlacedOutline;

// Sets the cosine and sine from the degrees.
void placed_outline_set_rotation(PlacedOutline *placed);
void placed_outline_position(const PlacedOutline *placed, const Vertex *vertex, double position[2]);
bool placed_outline_holds(const PlacedOutline *placed, const Point *point);
Interval placed_outline_bounds(const PlacedOutline *placed, const Region *region);

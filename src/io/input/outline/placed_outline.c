#include "io/input/outline/placed_outline.h"

static void to_own_frame(const PlacedOutline *placed, const double position[2], double own[2]) {
    const double x = position[AXIS_X] - placed->shift[AXIS_X],
                 y = position[AXIS_Y] - placed->shift[AXIS_Y];
    own[AXIS_X] = (placed->cosine * x + placed->sine * y) / placed->scale;
    own[AXIS_Y] = (placed->cosine * y - placed->sine * x) / placed->scale;
}

void placed_outline_position(const PlacedOutline *placed, const Vertex *vertex,
                             double position[2]) {
    const double x = placed->scale * vertex->at[AXIS_X], y = placed->scale * vertex->at[AXIS_Y];
    position[AXIS_X] = placed->cosine * x - placed->sine * y + placed->shift[AXIS_X];
    position[AXIS_Y] = placed->sine * x + placed->cosine * y + placed->shift[AXIS_Y];
}

bool placed_outline_holds(const PlacedOutline *placed, const Point *point) {
    if (!placed->outline.root) {
        return false;
    }
    double own[2];
    to_own_frame(placed, point->position, own);
    return outline_holds(placed->outline.root, own);
}

Interval placed_outline_bounds(const PlacedOutline *placed, const Region *region) {
    if (!placed->outline.root) {
        return interval_point(0);
    }
    Rectangle rectangle = {.direction = {placed->cosine, -placed->sine}};
    double centre[2];
    for (int axis = 0; axis < 2; axis++) {
        centre[axis] = 0.5 * (region->position[axis].low + region->position[axis].high);
        rectangle.half[axis] = 0.5 * interval_width(region->position[axis]) / placed->scale;
    }
    to_own_frame(placed, centre, rectangle.centre);
    return outline_meets(placed->outline.root, &rectangle)
               ? (Interval){0, 1, USES_X | USES_Y, USES_X | USES_Y}
               : interval_point(outline_holds(placed->outline.root, rectangle.centre));
}

// Right angles are exact, so that a wall along the grid stays so.
void placed_outline_set_rotation(PlacedOutline *placed) {
    const double degrees = fmod(placed->degrees, 360), quarters = round(degrees / 90);
    const double rest = (degrees - 90 * quarters) * (M_PI / 180);
    placed->cosine = cos(rest);
    placed->sine = sin(rest);
    for (int64_t i = 0; i < index_wrap((int64_t)quarters, 4); i++) {
        const double sine = placed->sine;
        placed->sine = placed->cosine;
        placed->cosine = -sine;
    }
}

#include "core/geometry/openings.h"

#include "core/bisection.h"

// In cells. A wall that passes nearer than `snap` to a node passes through it.
static const double nudge = 1e-9, snap = 1e-7, nudged_error = 1e-5;
// How many interval bounds one line may compute in its search for thin features.
enum { MOST_BOUNDS = 300 };

typedef struct {
    const Segment *segment;
    Openings openings;
    int bounds_taken;
    bool closed; // so far along the line
    double opened_at;
} Scan;

bool solid_at(const Problem *problem, double x, double y) {
    const Point point = {.position = {grid_coordinate(&problem->grid, AXIS_X, x),
                                      grid_coordinate(&problem->grid, AXIS_Y, y)}};
    return formula_value(&problem->solid, &point) != 0;
}

bool solid_is_uniform(const Problem *problem, const double low[2], const double high[2]) {
    Region region = {.time = interval_point(0)};
    for (int axis = 0; axis < 2; axis++) {
        region.position[axis] = interval_of(
            grid_coordinate(&problem->grid, axis, fmin(low[axis], high[axis])),
            grid_coordinate(&problem->grid, axis, fmax(low[axis], high[axis])), USES_X << axis);
    }
    return interval_is_point(
        interval_not(problem->formulas.solid_bounds(problem->formulas.source, &region)));
}

static double coordinate(const Segment *segment, Axis axis, double share) {
    return segment->start[axis] + share * segment->step[axis];
}

static bool solid_beside(const Segment *segment, double share, const double shift[2]) {
    return solid_at(segment->problem, coordinate(segment, AXIS_X, share) + shift[AXIS_X],
                    coordinate(segment, AXIS_Y, share) + shift[AXIS_Y]);
}

static bool is_closed(const Segment *segment, double share) {
    return solid_beside(segment, share, segment->nudges[0]) ||
           solid_beside(segment, share, segment->nudges[1]);
}

static bool is_unchanged(const void *context, double share) {
    const Scan *scan = context;
    return solid_beside(scan->segment, share, (double[2]){0}) == scan->closed;
}

// The nudges shift a sloping wall, so it is found again on the line itself.
static double exact_crossing(const Scan *scan, double share) {
    if (is_unchanged(scan, share - nudged_error) && !is_unchanged(scan, share + nudged_error)) {
        share = bisect(is_unchanged, scan, share - nudged_error, share + nudged_error);
    }
    return share < snap ? 0 : share > 1 - snap ? 1 : share;
}

static void cross(Scan *scan, double share) {
    Openings *openings = &scan->openings;
    if (!scan->closed && share > scan->opened_at) {
        if (openings->count == MAX_OPENINGS) {
            openings->is_crowded = true;
        } else {
            openings->first[openings->count] = scan->opened_at;
            openings->end[openings->count++] = share;
        }
    }
    scan->opened_at = share;
    scan->closed = !scan->closed;
}

static bool may_hide_a_feature(Scan *scan, double low, double high) {
    const Segment *segment = scan->segment;
    const double from[2] = {coordinate(segment, AXIS_X, low), coordinate(segment, AXIS_Y, low)};
    const double to[2] = {coordinate(segment, AXIS_X, high), coordinate(segment, AXIS_Y, high)};
    return high - low > snap && scan->bounds_taken++ < MOST_BOUNDS &&
           !solid_is_uniform(segment->problem, from, to);
}

static void scan_part(Scan *scan, double low, double high, bool ends_closed) {
    const double middle = 0.5 * (low + high);
    if (scan->openings.is_crowded) {
        return;
    }
    if (scan->closed != ends_closed && high - low < nudge) {
        cross(scan, exact_crossing(scan, middle));
    } else if (scan->closed != ends_closed || may_hide_a_feature(scan, low, high)) {
        scan_part(scan, low, middle, is_closed(scan->segment, middle));
        scan_part(scan, middle, high, ends_closed);
    }
}

Openings segment_openings(const Segment *segment) {
    Scan scan = {segment, .closed = is_closed(segment, snap)};
    scan_part(&scan, snap, 1 - snap, is_closed(segment, 1 - snap));
    cross(&scan, 1);
    return scan.openings;
}

static bool has_wall_within(Scan *scan, double low, double high) {
    const double middle = 0.5 * (low + high);
    return may_hide_a_feature(scan, low, high) &&
           (is_closed(scan->segment, middle) || has_wall_within(scan, low, middle) ||
            has_wall_within(scan, middle, high));
}

bool segment_is_open(const Segment *segment) {
    return !is_closed(segment, snap) && !is_closed(segment, 1 - snap) &&
           !has_wall_within(&(Scan){segment}, snap, 1 - snap);
}

static Segment face_segment(const Problem *problem, const int64_t cell[2], Side side) {
    const Axis axis = side_axis(side);
    const int64_t face = cell[axis] + (side == side_high(axis));
    Segment segment = {problem, {(double)cell[AXIS_X], (double)cell[AXIS_Y]}};
    segment.start[axis] = (double)face;
    segment.step[axis_across(axis)] = 1;
    segment.nudges[0][axis] = face > 0 ? -nudge : nudge;
    segment.nudges[1][axis] = face < problem->grid.cells[axis] ? nudge : -nudge;
    return segment;
}

Openings cell_face_openings(const Problem *problem, const int64_t cell[2], Side side) {
    const Segment segment = face_segment(problem, cell, side);
    return segment_openings(&segment);
}

// The second point lies beyond any crossing that would be snapped to the end.
bool face_is_open_at_end(const Problem *problem, const int64_t cell[2], Side side, bool high) {
    const Segment segment = face_segment(problem, cell, side);
    return !is_closed(&segment, high ? 1 - snap : snap) &&
           !is_closed(&segment, high ? 1 - 2 * nudged_error : 2 * nudged_error);
}

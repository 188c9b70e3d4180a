// A still flow allows steps so long that they could pass over all that a boundary does. Interval
// bounds of its formula show what a step would miss, however brief that is.
#include "split2d/boundary/boundaries.h"

enum { MOST_INTERVALS = 2000, MOST_HALVINGS = 60 };

// A boundary's state may change by this fraction of its scale in a step. Unless that is negligible,
// it must also be spread over the step: even a parabola has less than half of it in an eighth.
static const double largest_change = 0.1, negligible_change = 1e-9, most_in_an_eighth = 0.6;

// A search through time, on a whole boundary or at one point of it.
typedef struct {
    const Boundaries *boundaries;
    Side side;
    const Point *point; // NULL for the whole boundary
    int intervals;      // examined so far
} Search;

static StateBounds bounds_around(const Search *search, double cells, double from, double to) {
    const Problem *problem = search->boundaries->problem;
    Region region = {.time = interval_of(from, to, USES_TIME), .inside = &search->point->inside};
    for (int axis = 0; axis < 2; axis++) {
        const double place = search->point->position[axis],
                     reach = cells * grid_spacing(&problem->grid, axis);
        region.position[axis] = interval_of(place - reach, place + reach, USES_X << axis);
    }
    return formulas_bounds(&problem->formulas, search->side, &region);
}

static bool may_switch(const Search *search, double from, double to) {
    const Range lines = {
        0, search->boundaries->problem->grid.cells[axis_across(side_axis(search->side))]};
    const StateBounds state_bounds =
        search->point ? bounds_around(search, 0, from, to)
                      : boundary_bounds(search->boundaries, search->side, lines, from, to);
    return state_bounds.jumps & JUMPS_AT_ONCE;
}

// The first time at which the formula has switched, to the last bit; or infinity.
static double find_switch(Search *search, double from, double to) {
    if (search->intervals++ > MOST_INTERVALS || !may_switch(search, from, to)) {
        return INFINITY;
    }
    const double middle = 0.5 * (from + to);
    if (middle <= from || middle >= to) {
        return to;
    }
    const double earlier = find_switch(search, from, middle);
    return isfinite(earlier) ? earlier : find_switch(search, middle, to);
}

// A condition that interval bounds can never decide, such as t - t < 0, seems to switch at once.
static double next_switch(Search search, double from, double to) {
    const double found = find_switch(&search, just_after(from), just_before(to));
    return found > just_after(just_after(from)) && found < to ? found : to;
}

double boundaries_next_switch(const Boundaries *boundaries, double from, double to) {
    for (int side = 0; side < SIDE_COUNT; side++) {
        if (boundaries->tables[side].values &&
            (boundaries->problem->formulas.uses[side] & USES_TIME)) {
            to = next_switch((Search){boundaries, side}, from, to);
        }
    }
    return to;
}

static Choice choice_at_time(const Search *search, double time) {
    Point point = *search->point;
    point.time = time;
    return formulas_choice(&search->boundaries->problem->formulas, search->side, &point);
}

// A jump that travels along a boundary, like a shock, is captured as any other. But one that comes
// and goes within a step or two would not be.
static bool is_brief(const Search *search, const StateBounds *during, double time, double dt) {
    const Choice before = choice_at_time(search, fmax(time - dt, 0)),
                 after = choice_at_time(search, time + 2 * dt);
    bool returns = before.kind == after.kind;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        returns &= fabs(after.state.q[k] - before.state.q[k]) <=
                   largest_change * interval_width(during->q[k]);
    }
    return returns;
}

typedef struct {
    State largest, negligible;
} Changes;

// A change is measured against the state, and against all that it ever changes by. One that the
// grid also sees from one cell to the next is the scheme's to resolve.
static Changes allowed_changes(const Search *search, double time) {
    const Problem *problem = search->boundaries->problem;
    const StateBounds ever = bounds_around(search, 0, 0, problem->time.end),
                      nearby = bounds_around(search, 1, time, time);
    const State scales = state_scales(choice_at_time(search, time).state);
    Changes allowed;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        const double scale = fmin(interval_width(ever.q[k]),
                                  problem->equations == EQUATIONS_EULER ? scales.q[k] : INFINITY);
        allowed.largest.q[k] =
            fmax(largest_change * scale, nearby.jumps ? 0 : interval_width(nearby.q[k]));
        allowed.negligible.q[k] = negligible_change * scale;
    }
    return allowed;
}

static bool is_too_long(const Search *search, const Changes *allowed, double start, double end) {
    const double eighth = (end - start) / 8;
    const StateBounds during = bounds_around(search, 0, start, end);
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        const double change = interval_width(during.q[k]);
        if (isfinite(change) && allowed->negligible.q[k] > 0 && change > allowed->negligible.q[k] &&
            (change > allowed->largest.q[k] ||
             fmax(interval_width(bounds_around(search, 0, start, start + eighth).q[k]),
                  interval_width(bounds_around(search, 0, end - eighth, end).q[k])) >
                 most_in_an_eighth * change)) {
            return true;
        }
    }
    return false;
}

// A smooth front that travels along a boundary brings a point, steadily, the states that its
// neighbours already have. The grid and the CFL condition resolve that.
static bool travels(const Search *search, const StateBounds *during, double start, double end) {
    const StateBounds nearby = bounds_around(search, 1, start, start);
    bool is_seen = !nearby.jumps;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        is_seen &= during->q[k].low >= nearby.q[k].low && during->q[k].high <= nearby.q[k].high;
    }
    if (!is_seen) {
        return false;
    }
    const State before = choice_at_time(search, start).state,
                after = choice_at_time(search, end).state;
    for (int k = 0; k < MAX_COMPONENTS; k++) { // a pulse would end near where it began
        is_seen &= fabs(after.q[k] - before.q[k]) >= 0.5 * interval_width(during->q[k]);
    }
    return is_seen;
}

static double resolve_line(const Search *search, double time, double dt) {
    const double start = just_after(time);
    const StateBounds during = bounds_around(search, 0, start, just_before(time + dt));
    if (during.is_uniform) {
        return dt;
    }
    if (during.jumps) {
        return is_brief(search, &during, time, dt) ? next_switch(*search, time, time + dt) - time
                                                   : dt;
    }
    if (travels(search, &during, start, just_before(time + dt))) {
        return dt;
    }
    const Changes allowed = allowed_changes(search, start);
    for (int halving = 0; halving < MOST_HALVINGS && time + dt / 16 > start &&
                          is_too_long(search, &allowed, start, just_before(time + dt));
         halving++) {
        dt /= 2;
    }
    return dt;
}

double boundaries_resolve_step(const Boundaries *boundaries, const Field *field, double time,
                               double dt) {
    const Problem *problem = boundaries->problem;
    double shortest = dt;
    for (int side = 0; side < SIDE_COUNT; side++) {
        const GhostTable *table = &boundaries->tables[side];
        const Range lines =
            table->values && (problem->formulas.uses[side] & USES_TIME)
                ? boundary_varying_lines(boundaries, side, just_after(time), time + dt)
                : (Range){0, 0};
        for (int64_t line = lines.first; line < lines.end; line++) {
            Point point = boundary_point(boundaries, side, line, 1, time);
            point.inside = boundary_inside(problem, field, side, line);
            if (!state_is_solid(point.inside)) {
                shortest =
                    fmin(shortest, resolve_line(&(Search){boundaries, side, &point}, time, dt));
            }
        }
    }
    return shortest;
}

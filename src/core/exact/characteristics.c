// For Burgers' equation, a characteristic of speed a reaches x at time t if the excess
// g(a) = u₀(x - at) - a is zero; a downward jump of g through zero is a fan. Once shocks have
// formed there are several such speeds, and by the Lax-Oleinik formula the one that maximises ∫g da
// survives. In 2D characteristics run along the diagonals, and the same holds on each.
#include "core/exact/characteristics.h"

#include "core/bisection.h"

enum { RANGE_SAMPLES = 512, MIN_SAMPLES = 16, MAX_SAMPLES = 512, INTEGRAL_SAMPLES = 4096 };

typedef struct {
    const Problem *problem;
    const Point *point;
} Target;

// Where the characteristic was at `time`: wrapped round a periodic axis, or else clamped to the
// grid, as a zero-gradient boundary implies.
static Point traced_back(const Target *target, const double speeds[2], double time) {
    const Grid *grid = &target->problem->grid;
    Point point = {.time = time};
    for (int axis = 0; axis < 2; axis++) {
        const double length = grid->max[axis] - grid->min[axis];
        const double x =
            target->point->position[axis] - speeds[axis] * (target->point->time - time);
        point.position[axis] = target->problem->periodic[axis]
                                   ? x - length * floor((x - grid->min[axis]) / length)
                                   : fmin(fmax(x, grid->min[axis]), grid->max[axis]);
    }
    return point;
}

// The value on a characteristic: that of the last boundary that it entered by, or the initial one.
static double carried_value(const Target *target, double speed_x, double speed_y) {
    const Problem *problem = target->problem;
    const double speeds[2] = {speed_x, speed_y};
    const Point foot = traced_back(target, speeds, 0);
    State state = formulas_choice(&problem->formulas, ROLE_INITIAL, &foot).state;
    double latest = 0;
    for (int axis = 0; axis <= grid_last_axis(&problem->grid); axis++) {
        const bool from_low = speeds[axis] > 0;
        const double edge = from_low ? problem->grid.min[axis] : problem->grid.max[axis];
        const double time =
            target->point->time - (target->point->position[axis] - edge) / speeds[axis];
        if (problem->periodic[axis] || speeds[axis] == 0 || !(time > latest)) {
            continue;
        }
        Point entry = traced_back(target, speeds, time);
        entry.inside = state;
        const Choice choice = formulas_choice(&problem->formulas,
                                              from_low ? side_low(axis) : side_high(axis), &entry);
        if (choice.kind == CHOSEN_STATE) {
            state = choice.state;
            latest = time;
        }
    }
    return state.q[0];
}

static double excess(const Target *target, double speed) {
    return carried_value(target, speed, speed) - speed;
}

static bool is_too_slow(const void *context, double speed) {
    return excess(context, speed) > 0;
}

static double integral_of_excess(const Target *target, double from, double to) {
    const double width = (to - from) / INTEGRAL_SAMPLES;
    double sum = 0;
    for (int i = 0; i < INTEGRAL_SAMPLES; i++) {
        sum += excess(target, from + (i + 0.5) * width);
    }
    return sum * width;
}

// Widens the bounds to include the boundary states, sampled at scattered places and times.
static void include_inflow(const Problem *problem, double *least, double *greatest) {
    for (int side = 0; side < 2 * problem->grid.dimensions; side++) {
        const int64_t lines = problem->grid.cells[axis_across(side_axis(side))];
        for (int i = 0; !problem->periodic[side_axis(side)] && i < RANGE_SAMPLES; i++) {
            const double time = problem->time.end * (i * 37 % RANGE_SAMPLES) / RANGE_SAMPLES;
            const Point point =
                ghost_point(&problem->grid, side, i * lines / RANGE_SAMPLES, 1, time);
            const Choice choice = formulas_choice(&problem->formulas, side, &point);
            if (choice.kind == CHOSEN_STATE) {
                *least = fmin(*least, choice.state.q[0]);
                *greatest = fmax(*greatest, choice.state.q[0]);
            }
        }
    }
}

Characteristics characteristics_of(const Problem *problem) {
    Grid grid = problem->grid;
    grid.cells[AXIS_Y] = grid.dimensions == 2 ? RANGE_SAMPLES : 1;
    grid.cells[AXIS_X] = (int64_t)RANGE_SAMPLES * RANGE_SAMPLES / grid.cells[AXIS_Y] / 4;
    double least = INFINITY, greatest = -INFINITY;
    for (int64_t i = 0; i < grid.cells[AXIS_X] * grid.cells[AXIS_Y]; i++) {
        const Point point = cell_point(&grid, i % grid.cells[AXIS_X], i / grid.cells[AXIS_X], 0);
        const double u = formulas_choice(&problem->formulas, ROLE_INITIAL, &point).state.q[0];
        least = fmin(least, u);
        greatest = fmax(greatest, u);
    }
    include_inflow(problem, &least, &greatest);
    const double margin = 0.01 * (greatest - least);
    return (Characteristics){problem, least - margin, greatest + margin};
}

static double burgers_value(const Characteristics *characteristics, const Target *target) {
    double least = characteristics->least, greatest = characteristics->greatest;
    // The data may go beyond the bounds that the samples found.
    for (int tries = 0;
         tries < 60 && (!is_too_slow(target, least) || is_too_slow(target, greatest)); tries++) {
        const double width = fmax(greatest - least, fmax(fabs(least), 1e-9));
        least -= width;
        greatest += width;
    }
    // Two samples for each cell that the feet spread over.
    const double cells =
        (greatest - least) * target->point->time / grid_spacing(&target->problem->grid, AXIS_X);
    const int samples = (int)fmin(fmax(2 * cells, MIN_SAMPLES), MAX_SAMPLES);
    double best = NAN, previous = least;
    bool was_too_slow = true;
    for (int i = 1; i <= samples; i++) {
        const double speed = least + (greatest - least) * i / samples;
        const bool too_slow = is_too_slow(target, speed);
        if (was_too_slow && !too_slow) {
            const double root = bisect(is_too_slow, target, previous, speed);
            const double gain = isnan(best) ? INFINITY : integral_of_excess(target, best, root);
            // A point on the shock itself gets the mean of its two sides.
            const bool tie = fabs(gain) < 1e-13 * (greatest - least) * (greatest - least);
            best = tie ? 0.5 * (best + root) : gain > 0 ? root : best;
        }
        was_too_slow = too_slow;
        previous = speed;
    }
    // Where g is continuous, u₀ gives the same value without the bisection's last error.
    return fabs(excess(target, best)) < 1e-15 * (greatest - least)
               ? carried_value(target, best, best)
               : best;
}

double characteristics_value(const Characteristics *characteristics, const Point *point) {
    const Problem *problem = characteristics->problem;
    const Target target = {problem, point};
    if (problem->equations == EQUATIONS_ADVECTION || point->time == 0) {
        return carried_value(&target, problem->speed[AXIS_X], problem->speed[AXIS_Y]);
    }
    return burgers_value(characteristics, &target);
}

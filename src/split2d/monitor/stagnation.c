#include "split2d/monitor/stagnation.h"

#include <float.h>

#include "core/geometry/cell_shape.h"
#include "split2d/monitor/diagonals.h"
#include "split2d/precision.h"

// As shares of a value: the least change in a step that rounding leaves roughly right, and the
// largest jump that rounding alone leaves between cells.
static const double least_change = 4 * FLT_EPSILON, noise = 4 * FLT_EPSILON;
// Gas that is slower than this may be at rest but for rounding.
static const double least_mach = 1e-5;

// The largest of each, in a step.
typedef struct {
    double change;      // of what is carried, as a share of itself
    double courant;     // of the stream that makes such changes
    double compression; // of the gas
} Motion;

typedef struct {
    const Solver *solver;
    int tracer;
    double dt;
} Survey;

static Gas gas_in(const Solver *solver, const int64_t cell[2]) {
    return gas_from_state(field_get(&solver->solution.cells, cell[AXIS_X], cell[AXIS_Y]),
                          solver->problem->eos);
}

static double speed_along(Gas gas, Axis axis) {
    return axis == AXIS_X ? gas.velocity_x : gas.velocity_y;
}

static double relative_jump(double low, double high) {
    return low == high ? 0 : (high - low) / fmax(fabs(low), fabs(high));
}

// Between two cells, or zero if it may be noise. Of the density it is the part that is not sound,
// since only that moves with the gas.
static double carried_jump(const Survey *survey, const int64_t low[2], const int64_t high[2]) {
    const Solver *solver = survey->solver;
    if (survey->tracer != CARRIED_DENSITY) {
        const Field *fractions = &solver->solution.tracers;
        return fabs(
            relative_jump(field_value(fractions, low[AXIS_X], low[AXIS_Y], survey->tracer),
                          field_value(fractions, high[AXIS_X], high[AXIS_Y], survey->tracer)));
    }
    const Eos eos = solver->problem->eos;
    const Gas first = gas_in(solver, low), second = gas_in(solver, high);
    const double jump =
        fabs(relative_jump(first.density, second.density) -
             relative_jump(first.pressure, second.pressure) / eos_isentropic_exponent(eos));
    // The pressure is as noisy as the whole energy.
    const double energy = field_value(&solver->solution.cells, low[AXIS_X], low[AXIS_Y], ENERGY);
    return jump > noise * eos_pressure(eos, energy) / first.pressure ? jump : 0;
}

// An atmosphere at rest has false currents, of a Mach number well below Δx/H.
static double least_speed(const Solver *solver, const int64_t cell[2], Gas gas) {
    const double potential_drop = fabs(gravity_potential_drop(&solver->gravity, AXIS_X, cell)) +
                                  fabs(gravity_potential_drop(&solver->gravity, AXIS_Y, cell));
    return (least_mach + 2 * potential_drop * gas.density / gas.pressure) *
           gas_sound_speed(gas, solver->problem->eos);
}

static void add_cell(const Survey *survey, const int64_t cell[2], Motion *motion) {
    const Solver *solver = survey->solver;
    const Grid *grid = &solver->problem->grid;
    const Gas gas = gas_in(solver, cell);
    double compression = 0;
    for (int axis = 0; axis <= grid_last_axis(grid); axis++) {
        int64_t low[2], high[2];
        if (!cell_beside(solver->problem, cell, side_low(axis), low) ||
            !cell_beside(solver->problem, cell, side_high(axis), high)) {
            continue;
        }
        const double ratio = survey->dt / grid_spacing(grid, axis);
        const double speed = fabs(speed_along(gas, axis));
        const double closing =
            speed_along(gas_in(solver, low), axis) - speed_along(gas_in(solver, high), axis);
        if (isnan(speed + closing)) {
            return; // at a solid
        }
        compression += 0.5 * ratio * closing;
        const double jump =
            speed > least_speed(solver, cell, gas) ? 0.5 * carried_jump(survey, low, high) : 0;
        motion->change = fmax(motion->change, ratio * speed * jump);
        motion->courant = fmax(motion->courant, jump > 0 ? ratio * speed : 0);
    }
    motion->compression = fmax(motion->compression, fabs(compression));
}

Carriage solver_carriage(const Solver *solver, int tracer, double dt) {
    const Field *cells = &solver->solution.cells;
    const int64_t spacing = prepare_diagonals(solver);
    Motion motion = {0};
    for (int64_t row = cells->rows.first; row < cells->rows.end; row++) {
        for (int64_t column = row % spacing; column < cells->columns; column += spacing) {
            add_cell(&(Survey){solver, tracer, dt}, (int64_t[]){column, row}, &motion);
        }
    }
    ranks_max((double *)&motion, sizeof motion / sizeof(double));
    if (motion.change > least_change) {
        return CARRIAGE_BRISK;
    }
    // Sound moves the gas to and fro, and takes it nowhere.
    const bool is_stream = motion.compression < 2 * least_change;
    const bool has_gone_far = motion.courant * (double)solver->solution.clock.step > 1;
    return is_stream && has_gone_far && (tracer != CARRIED_DENSITY || !is_nearly_uniform(cells))
               ? CARRIAGE_STALLED
               : CARRIAGE_UNCLEAR;
}

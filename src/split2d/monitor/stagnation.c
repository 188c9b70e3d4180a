// Round-off stagnation: a float that should change by less than half its last digit in a step never
// changes at all. So in single precision a stream that is slow enough advects nothing.
#include "split2d/monitor/checks.h"

#include <float.h>

#include "core/geometry/cell_shape.h"
#include "core/mesh/ranks.h"
#include "split2d/gravity/gravity.h"
#include "split2d/precision.h"

// As fractions of a value: the least change in a step that rounding leaves roughly right, and the
// largest jump that rounding alone leaves between cells.
static const double least_change = 4 * FLT_EPSILON, noise = 4 * FLT_EPSILON;
// Gas that is slower than this may be at rest but for rounding.
static const double least_mach = 1e-5;

// The largest of each, in a step.
typedef struct {
    double change;      // of what is advected, as a fraction of itself
    double courant;     // of the stream that makes such changes
    double compression; // of the gas
} Motion;

enum { ADVECTED_DENSITY = -1 };

typedef struct {
    int tracer; // or ADVECTED_DENSITY
    Motion motion;
} Survey;

static Gas gas_in(const Check *check, const int64_t cell[2]) {
    return cell_gas(check->problem, &check->solution->cells, cell);
}

static double relative_jump(double low, double high) {
    return low == high ? 0 : (high - low) / fmax(fabs(low), fabs(high));
}

// Between two cells, or zero if it may be noise. Of the density it is the part that is not sound,
// since only that moves with the gas.
static double advected_jump(const Check *check, const Survey *survey, const int64_t low[2],
                            const int64_t high[2]) {
    if (survey->tracer != ADVECTED_DENSITY) {
        const Field *fractions = &check->solution->tracers;
        return fabs(
            relative_jump(field_value(fractions, low[AXIS_X], low[AXIS_Y], survey->tracer),
                          field_value(fractions, high[AXIS_X], high[AXIS_Y], survey->tracer)));
    }
    const Eos eos = check->problem->eos;
    const Gas first = gas_in(check, low), second = gas_in(check, high);
    const double jump =
        fabs(relative_jump(first.density, second.density) -
             relative_jump(first.pressure, second.pressure) / eos_isentropic_exponent(eos));
    // The pressure is as noisy as the whole energy.
    const double energy = field_value(&check->solution->cells, low[AXIS_X], low[AXIS_Y], ENERGY);
    return jump > noise * eos_pressure(eos, energy) / first.pressure ? jump : 0;
}

// An atmosphere at rest has spurious currents, of a Mach number well below Δx/H.
static double least_speed(const Check *check, const int64_t cell[2], Gas gas) {
    const double potential_drop = fabs(gravity_potential_drop(check->physics, AXIS_X, cell)) +
                                  fabs(gravity_potential_drop(check->physics, AXIS_Y, cell));
    return (least_mach + 2 * potential_drop * gas.density / gas.pressure) *
           gas_sound_speed(gas, check->problem->eos);
}

static void add_cell(const Check *check, const int64_t cell[2], void *result) {
    Survey *survey = result;
    Motion *motion = &survey->motion;
    const Grid *grid = &check->problem->grid;
    const Gas gas = gas_in(check, cell);
    double compression = 0;
    for (int axis = 0; axis <= grid_last_axis(grid); axis++) {
        int64_t low[2], high[2];
        if (!cell_beside(check->problem, cell, side_low(axis), low) ||
            !cell_beside(check->problem, cell, side_high(axis), high)) {
            continue;
        }
        const double ratio = check->mean_dt / grid_spacing(grid, axis);
        const double speed = fabs(gas_velocity(gas, axis));
        const double closing =
            gas_velocity(gas_in(check, low), axis) - gas_velocity(gas_in(check, high), axis);
        if (isnan(speed + closing)) {
            return; // at a solid
        }
        compression += 0.5 * ratio * closing;
        const double jump = speed > least_speed(check, cell, gas)
                                ? 0.5 * advected_jump(check, survey, low, high)
                                : 0;
        motion->change = fmax(motion->change, ratio * speed * jump);
        motion->courant = fmax(motion->courant, jump > 0 ? ratio * speed : 0);
    }
    motion->compression = fmax(motion->compression, fabs(compression));
}

// What was once advected well is left alone: a flow that settles has faint remains, which do no
// harm.
static void check_advection(const Check *check, int tracer) {
    const int bit = BIT_ADVECTED + tracer - ADVECTED_DENSITY;
    if (HAS_WARNED(check, roundoff_stagnation) || bit_is_raised(check, bit)) {
        return;
    }
    Survey survey = {tracer};
    const Motion *motion = &survey.motion;
    check_sample_cells(check, add_cell, &survey);
    ranks_max((double *)&survey.motion, sizeof *motion / sizeof(double));
    // Sound moves the gas to and fro, and takes it nowhere.
    const bool is_stream = motion->compression < 2 * least_change;
    const bool has_gone_far = motion->courant * (double)check->solution->clock.step > 1;
    const bool is_density = tracer == ADVECTED_DENSITY;
    if (motion->change > least_change) {
        raise_bit(check, bit);
    } else if (is_stream && has_gone_far &&
               !(is_density && is_nearly_uniform(&check->solution->cells))) {
        WARN_ONCE(check, roundoff_stagnation, is_density ? "the density" : "tracer_",
                  is_density ? "" : check->problem->tracer_names[tracer]);
    }
}

void check_stagnation(const Check *check) {
    for (int tracer = ADVECTED_DENSITY; tracer < check->problem->tracer_count; tracer++) {
        check_advection(check, tracer);
    }
}

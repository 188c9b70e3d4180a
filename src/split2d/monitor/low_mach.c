// A scheme's viscosity goes with the speed of sound, so its error in the pressure is of the order
// of the Mach number. A slow stream's own pressure differences are of the order of its square, and
// are lost in that error (Guillard and Viozat, 1999).
#include "split2d/monitor/checks.h"

#include "core/mesh/ranks.h"

static const double least_mach = 0.25;
// Sound varies the pressure by ρcu, and a stream by far less.
static const double most_fraction_of_sound = 0.35;
// Gas that has gone fewer cells may be at rest but for sound or rounding.
static const double least_travel = 40;

// The largest of each.
typedef struct {
    double mach, speed, minus_speed, pressure, minus_pressure;
    double velocity[2], minus_velocity[2]; // or zero
    double sound_pressure;                 // ρcu
    double boundary_mach;
    double boundary_solid; // 1 makes it a channel, and not a body in a stream
} Extremes;

// The NaN of a solid cell changes nothing.
static void add_cell(const Check *check, const int64_t cell[2], void *result) {
    const Eos eos = check->problem->eos;
    const Gas gas = cell_gas(check->problem, &check->solution->cells, cell);
    Extremes *most = result;
    const double speed = hypot(gas.velocity_x, gas.velocity_y), sound = gas_sound_speed(gas, eos);
    most->mach = fmax(most->mach, speed / sound);
    most->speed = fmax(most->speed, speed);
    most->minus_speed = fmax(most->minus_speed, -speed);
    for (Axis axis = AXIS_X; axis <= AXIS_Y; axis++) {
        most->velocity[axis] = fmax(most->velocity[axis], gas_velocity(gas, axis));
        most->minus_velocity[axis] = fmax(most->minus_velocity[axis], -gas_velocity(gas, axis));
    }
    most->pressure = fmax(most->pressure, gas.pressure);
    most->minus_pressure = fmax(most->minus_pressure, -gas.pressure);
    most->sound_pressure = fmax(most->sound_pressure, gas.density * sound * speed);
}

static void add_boundaries(const Problem *problem, const Field *cells, Extremes *most) {
    for (int64_t row = cells->rows.first; row < cells->rows.end; row++) {
        const bool is_boundary = row == 0 || row == problem->grid.cells[AXIS_Y] - 1;
        const int64_t stride = is_boundary ? 1 : index_max(cells->columns - 1, 1);
        for (int64_t column = 0; column < cells->columns; column += stride) {
            const Gas gas = cell_gas(problem, cells, (int64_t[]){column, row});
            const double mach =
                hypot(gas.velocity_x, gas.velocity_y) / gas_sound_speed(gas, problem->eos);
            most->boundary_mach = fmax(most->boundary_mach, mach);
            most->boundary_solid = fmax(most->boundary_solid, isnan(mach) != 0);
        }
    }
}

// Unlike the flow behind a passing shock, or in a vessel, it has crossed the whole grid one way.
static bool is_settled_stream(const Extremes *most, const Grid *grid, double travel) {
    const double length =
        larger(grid->max[AXIS_X] - grid->min[AXIS_X], grid->max[AXIS_Y] - grid->min[AXIS_Y]);
    const double one_way = hypot(most->velocity[AXIS_X] - most->minus_velocity[AXIS_X],
                                 most->velocity[AXIS_Y] - most->minus_velocity[AXIS_Y]);
    // By Bernoulli's law the pressure varies by about ρu²/2, which is M/2 times ρcu.
    return travel > 2 * length && one_way > 0.6 * most->speed &&
           most->pressure + most->minus_pressure < 0.75 * most->mach * most->sound_pressure;
}

void check_low_mach(const Check *check) {
    const Grid *grid = &check->problem->grid;
    const bool has_bodies = check->solution->has_solid && grid->dimensions == 2 &&
                            check->problem->equations == EQUATIONS_EULER;
    if (!has_bodies || HAS_WARNED(check, low_mach_number)) {
        return;
    }
    Extremes most = {.minus_speed = -INFINITY, .minus_pressure = -INFINITY};
    check_sample_cells(check, add_cell, &most);
    add_boundaries(check->problem, &check->solution->cells, &most);
    ranks_max((double *)&most, sizeof most / sizeof(double));
    const double travel = most.speed * check->mean_dt * (double)check->solution->clock.step;
    const double cell = larger(grid_spacing(grid, AXIS_X), grid_spacing(grid, AXIS_Y));
    const bool is_deflected = -most.minus_speed < 0.7 * most.speed;
    // A supersonic pocket on a body does not mend its lift, which the subsonic flow decides.
    const bool is_subsonic = most.boundary_mach < 1 && (most.mach < 1 || most.boundary_solid == 0);
    if (!is_deflected || !is_subsonic || travel <= least_travel * cell) {
        return;
    }
    const bool is_stream =
        most.pressure + most.minus_pressure < most_fraction_of_sound * most.sound_pressure;
    if (most.mach < least_mach && is_stream) {
        WARN_ONCE(check, low_mach_number);
    } else if (most.mach >= least_mach && is_settled_stream(&most, grid, travel)) {
        WARN_ONCE(check, subsonic_drag);
    }
}

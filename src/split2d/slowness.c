#include "split2d/slowness.h"

#include "split2d/diagonals.h"

static const double least_mach = 0.25;
// Sound varies the pressure by ρcu, and a stream by far less.
static const double most_share_of_sound = 0.35;
// Gas that has gone fewer cells may be at rest but for sound or rounding.
static const double least_travel = 40;

// The largest of each.
typedef struct {
    double mach, speed, minus_speed, pressure, minus_pressure;
    double sound_pressure; // ρcu
} Extremes;

// The NaN of a solid cell changes nothing.
static void add_gas(Gas gas, double gamma, Extremes *most) {
    const double speed = hypot(gas.velocity_x, gas.velocity_y), sound = gas_sound_speed(gas, gamma);
    most->mach = fmax(most->mach, speed / sound);
    most->speed = fmax(most->speed, speed);
    most->minus_speed = fmax(most->minus_speed, -speed);
    most->pressure = fmax(most->pressure, gas.pressure);
    most->minus_pressure = fmax(most->minus_pressure, -gas.pressure);
    most->sound_pressure = fmax(most->sound_pressure, gas.density * sound * speed);
}

bool solver_stream_is_too_slow(const Solver *solver, double dt) {
    const Problem *problem = solver->problem;
    const Field *cells = &solver->solution.cells;
    const int64_t spacing = prepare_diagonals(solver);
    Extremes most = {.minus_speed = -INFINITY, .minus_pressure = -INFINITY};
    for (int64_t row = cells->rows.first; row < cells->rows.end; row++) {
        for (int64_t column = row % spacing; column < cells->columns; column += spacing) {
            add_gas(gas_from_state(field_get(cells, column, row), problem->gamma), problem->gamma,
                    &most);
        }
    }
    ranks_max((double *)&most, sizeof most / sizeof(double));
    const double cell =
        larger(grid_spacing(&problem->grid, AXIS_X), grid_spacing(&problem->grid, AXIS_Y));
    const bool is_stream =
        most.speed * dt * (double)solver->solution.clock.step > least_travel * cell &&
        most.pressure + most.minus_pressure < most_share_of_sound * most.sound_pressure;
    const bool is_deflected = -most.minus_speed < 0.7 * most.speed;
    return is_stream && is_deflected && most.mach < least_mach;
}

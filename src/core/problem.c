#include "core/problem.h"

#include <inttypes.h>

double problem_signal_speed(const Problem *problem, State state, Axis axis) {
    if (problem->equations != EQUATIONS_EULER) {
        return fabs(problem->equations == EQUATIONS_BURGERS ? state.q[0] : problem->speed[axis]);
    }
    const Gas gas = gas_from_state(state, problem->eos);
    return fabs(gas_velocity(gas, axis)) + gas_sound_speed(gas, problem->eos);
}

Phrase describe_position(const Problem *problem, const double position[2]) {
    return problem->grid.dimensions == 1 ? phrase("x = %g", position[AXIS_X])
                                         : phrase("x = %g, y = %g", position[0], position[1]);
}

Phrase describe_cell(const Problem *problem, int64_t column, int64_t row) {
    const double centre[2] = {grid_centre(&problem->grid, AXIS_X, column),
                              grid_centre(&problem->grid, AXIS_Y, row)};
    const Phrase position = describe_position(problem, centre);
    return problem->grid.dimensions == 1
               ? phrase("cell %" PRId64 " at %s", column, position.text)
               : phrase("cell (%" PRId64 ", %" PRId64 ") at %s", column, row, position.text);
}

void note_cell(const Problem *problem, const int64_t cell[2], double *first) {
    *first = fmax(*first, -(double)box_index(grid_box(&problem->grid), cell[AXIS_X], cell[AXIS_Y]));
}

Phrase describe_noted_cell(const Problem *problem, double first) {
    const int64_t index = (int64_t)-first, columns = problem->grid.cells[AXIS_X];
    return describe_cell(problem, index % columns, index / columns);
}

Phrase describe_state(const Problem *problem, State state) {
    if (problem->equations != EQUATIONS_EULER) {
        return phrase("u = %g", state.q[0]);
    }
    const Gas gas = gas_from_state(state, problem->eos);
    return problem->grid.dimensions == 1
               ? phrase("density %g, velocity %g, pressure %g", gas.density, gas.velocity_x,
                        gas.pressure)
               : phrase("density %g, velocity (%g, %g), pressure %g", gas.density, gas.velocity_x,
                        gas.velocity_y, gas.pressure);
}

void explain_inadmissible(const Problem *problem, State state, Error *error) {
    const Gas gas = gas_from_state(state, problem->eos);
    const char *cause = "density times energy must lie between 1e-300 and 1e300, and the pressure "
                        "above 1e-14 of the kinetic energy";
    if (problem->equations != EQUATIONS_EULER) {
        cause = "u must be a finite number, not NaN";
    } else if (!(gas.density > 0) || isinf(gas.density)) {
        cause = "the density must be positive, and neither infinite nor NaN";
    } else if (!isfinite(gas.velocity_x) || !isfinite(gas.velocity_y)) {
        cause = "the velocity must be a finite number, not NaN";
    } else if (!(gas.pressure > 0) || isinf(gas.pressure)) {
        cause = "the pressure must be positive, and neither infinite nor NaN";
    }
    error_set(error, STATUS_BAD_INPUT, "%s (%s)", cause, describe_state(problem, state).text);
}

#include "core/exact/exact.h"

#include "core/bisection.h"
#include "core/initial/box_sampling.h"
#include "core/initial/sampling.h"

enum { JUMP_SAMPLES = 2048 };

// A line through the initial data, and a state to look for on it.
typedef struct {
    const Problem *problem;
    Axis axis;
    State state;
} Transect;

static State state_at(const Transect *transect, double coordinate) {
    Point point = {0};
    point.position[transect->axis] = coordinate;
    return formulas_choice(&transect->problem->formulas, ROLE_INITIAL, &point).state;
}

static bool holds_state(const void *context, double coordinate) {
    const Transect *transect = context;
    const State state = state_at(transect, coordinate);
    bool same = true;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        same &= state.q[k] == transect->state.q[k];
    }
    return same;
}

static Gas along_axis(Gas gas, Axis axis) {
    return axis == AXIS_X ? gas : (Gas){gas.density, gas.velocity_y, gas.velocity_x, gas.pressure};
}

// The data must be two constant states. Up to a cell between them may hold anything.
static bool prepare_riemann(Exact *exact, Error *error) {
    const Problem *problem = exact->problem;
    const Grid *grid = &problem->grid;
    const unsigned uses = problem->formulas.uses[ROLE_INITIAL];
    const Axis axis = exact->axis = uses & USES_Y ? AXIS_Y : AXIS_X;
    const double low = grid_coordinate(grid, axis, 1e-6);
    const double high = grid_coordinate(grid, axis, (double)grid->cells[axis] - 1e-6);
    Transect left = {problem, axis, {{0}}}, right = left;
    left.state = state_at(&left, low);
    right.state = state_at(&right, high);
    const bool uniform = holds_state(&left, high);
    const double left_end = uniform ? high : bisect(holds_state, &left, low, high);
    const double right_end = uniform ? high : bisect(holds_state, &right, high, low);
    bool fits =
        !(uses & USES_X && uses & USES_Y) && right_end - left_end < 1.01 * grid_spacing(grid, axis);
    for (int i = 0; fits && i < JUMP_SAMPLES; i++) {
        const double x = low + (high - low) * i / JUMP_SAMPLES;
        fits = x < left_end ? holds_state(&left, x) : x <= right_end || holds_state(&right, x);
    }
    exact->jump = 0.5 * (left_end + right_end);
    exact->riemann =
        riemann_solve(along_axis(gas_from_state(left.state, problem->eos), axis),
                      along_axis(gas_from_state(right.state, problem->eos), axis), problem->eos);
    return fits ||
           REFUSE(error,
                  "the Riemann solver needs two constant states, with one jump along x or y");
}

static bool prepare_solver(Exact *exact, Error *error) {
    const Problem *problem = exact->problem;
    const bool gas = problem->equations == EQUATIONS_EULER;
    if (problem->exact == EXACT_NOZZLE) {
        return gas && problem->has_area && problem->grid.dimensions == 1 &&
                       !problem->periodic[AXIS_X]
                   ? nozzle_solve(problem, &exact->nozzle, error)
                   : REFUSE(error, "the nozzle solver needs a gas, problem.area and open ends");
    }
    if (!gas) {
        exact->characteristics = characteristics_of(problem);
        return true;
    }
    return problem->exact == EXACT_RIEMANN
               ? prepare_riemann(exact, error)
               : REFUSE(error, "the characteristics solver is for scalar laws");
}

bool exact_prepare(Exact *exact, const Problem *problem, Error *error) {
    *exact = (Exact){.problem = problem};
    if (problem->exact == EXACT_NONE || problem->exact == EXACT_STATE) {
        return true;
    }
    return prepare_solver(exact, error) ||
           FAIL_WITHIN(error, "%s", problem->formulas.origin[ROLE_EXACT]);
}

static State traced_state(const void *characteristics, const Point *point) {
    return (State){{characteristics_value(characteristics, point)}};
}

static Gas gas_at(const Exact *exact, const Point *point) {
    if (exact->problem->exact == EXACT_NOZZLE) {
        return nozzle_sample(&exact->nozzle, point->position[AXIS_X],
                             formula_value(&exact->problem->area, point));
    }
    const double distance = point->position[exact->axis] - exact->jump;
    const double speed = point->time > 0 ? distance / point->time : copysign(INFINITY, distance);
    return along_axis(riemann_sample(&exact->riemann, speed), exact->axis);
}

static State solved_values(const Exact *exact, int64_t column, int64_t row, double time) {
    const Problem *problem = exact->problem;
    if (problem->equations != EQUATIONS_EULER) {
        const unsigned uses = problem->formulas.uses[ROLE_INITIAL];
        const Integrand integrand = {traced_state,       NULL, &exact->characteristics,
                                     problem->equations, uses, time};
        return sample_cell(problem, &integrand, column, row);
    }
    const Point centre = cell_point(&problem->grid, column, row, time);
    const Gas gas = gas_at(exact, &centre);
    return (State){{gas.density, gas.velocity_x, gas.velocity_y, gas.pressure}};
}

void exact_values(const Exact *exact, Box box, double time, State *values) {
    const Problem *problem = exact->problem;
    if (problem->exact == EXACT_STATE) {
        const Sampler sampler = sampler_of(problem, ROLE_EXACT, time);
        sample_box(&sampler, &(Samples){box, values});
    }
    for (int64_t row = box.rows.first; row < box.rows.end; row++) {
        for (int64_t column = box.columns.first; column < box.columns.end; column++, values++) {
            *values = problem->exact == EXACT_STATE
                          ? primitive_values(*values, problem->equations, problem->eos)
                          : solved_values(exact, column, row, time);
        }
    }
}

// Filling a field with the initial data: solids, tracers, refusals and warnings.
#include "checks.h"
#include "core/initial/initial.h"
#include "support/problems.h"

#define LINE "grid.nx=10; time.end=1; state.gas.density=1; state.gas.pressure=1; initial.state=gas;"
#define PLANE LINE "grid.ny=10;"

Test(initial, a_staircase_solid_takes_the_cells_whose_centres_it_covers) {
    Input input;
    problem_from(&input,
                 LINE "grid.nx=200; grid.ny=200; solid.walls=steps; solid.where=x^2 + y^2 < 0.5");
    Field field = initial_field(&input);
    for (int row = 0; row < 200; row++) {
        for (int column = 0; column < 200; column++) {
            const State state = field_get(&field, column, row);
            cr_assert(hypot(column + 0.5, row + 0.5) < 200 * sqrt(0.5) ? state_is_solid(state)
                                                                       : state.q[DENSITY] == 1);
        }
    }
    field_free(&field);
    input_free(&input);
}

Test(initial, data_in_the_field_are_kept_but_checked_and_given_the_solids) {
    Input input;
    Error error;
    const Problem *problem = problem_from(&input, LINE "solid.where=x > 0.9");
    Field field = empty_field(problem, MAX_COMPONENTS);
    for (int i = 0; i < 10; i++) {
        field_set(&field, i, 0, i == 2 ? state_solid() : (State){{1 + i, 1e-310, 0, 3}});
    }
    cr_assert(initial_fill(problem, &field, false, NULL, &input.warnings, &error));
    cr_assert(state_is_solid(field_get(&field, 2, 0)) && state_is_solid(field_get(&field, 9, 0)));
    cr_assert_eq(field_value(&field, 5, 0, DENSITY), 6);
    cr_assert_eq(field_value(&field, 5, 0, MOMENTUM_X), 0, "a subnormal number must be flushed");
    field_put(&field, 4, 0, ENERGY, -1);
    assert_refused(initial_fill(problem, &field, false, NULL, &input.warnings, &error), error,
                   "in cell 4 at x = 0.45: the pressure");
    field_free(&field);
    input_free(&input);
}

Test(initial, bad_cells_are_refused_by_the_check_and_by_the_fill) {
    static const char *const cases[][2] = {
        {LINE "state.gas.density=0.7 - x", "in cell 7 at x = 0.75: the density must be positive"},
        {LINE "state.gas.velocity_x=sqrt(0.5 - x)", "in cell 5 at x = 0.55: the velocity must be"},
        {LINE "state.gas.pressure=x < 2 ? -1 : 1", "in cell 0 at x = 0.05: the pressure must be"},
        {LINE "state.gas.density=1e200 + x; state.gas.pressure=1e200", "between 1e-300 and 1e300"},
        {PLANE "state.gas.pressure=x > 0.3 && y > 0.6 ? -1 : 1",
         "in cell (3, 6) at x = 0.35, y = 0.65: the pressure"},
        {PLANE "solid.where=x < 2", "every cell is solid"},
        {"grid.nx=4; time.end=1; problem.equations=burgers; state.a.u=sqrt(x - 0.5); "
         "initial.state=a",
         "u must be a finite number"}};
    for (int i = 0; i < COUNT(cases); i++) {
        Input input;
        Error error;
        const Problem *problem = problem_from(&input, "%s", cases[i][0]);
        Field field = empty_field(problem, equations_components(problem->equations));
        assert_refused(initial_check(problem, true, &error), error, cases[i][1]);
        assert_refused(initial_fill(problem, &field, true, NULL, &input.warnings, &error), error,
                       cases[i][1]);
        field_free(&field);
        input_free(&input);
    }
}

Test(initial, the_check_covers_areas_gravity_tracers_and_ghost_cells) {
    static const char *const cases[][2] = {
        {LINE "problem.area=0.5 - x", "the area is 0 at x = 0.5"},
        {PLANE "problem.gravity_y=abs(x - 0.45) + abs(y - 0.55) < 0.01 ? exp(1e4*x) : 1",
         "it is inf in cell (4, 5)"},
        {LINE "problem.tracers=dye; state.gas.tracer_dye=x > 0.8 ? 1e40 : 0",
         "in cell 8 at x = 0.85, tracer_dye is 1e+40"},
        {PLANE "state.gas.density=1.1 - y; boundary.top=gas",
         "in the ghost cell at x = 0.05, y = 1.15, t = 0"}};
    for (int i = 0; i < COUNT(cases); i++) {
        Input input;
        Error error;
        assert_refused(initial_check(problem_from(&input, "%s", cases[i][0]), true, &error), error,
                       cases[i][1]);
        input_free(&input);
    }
}

Test(initial, the_check_ignores_data_in_solids_and_an_area_that_vanishes_at_an_end) {
    static const char *const cases[] = {PLANE "state.gas.density=0.75 - x; solid.where=x > 0.7",
                                        LINE "problem.area=x*(1 - x)"};
    for (int i = 0; i < COUNT(cases); i++) {
        Input input;
        Error error;
        cr_assert(initial_check(problem_from(&input, "%s", cases[i]), true, &error), "%s",
                  error.message);
        input_free(&input);
    }
}

static bool stop_at_once(void *context, double fraction) {
    *(double *)context = fraction;
    return false;
}

Test(initial, the_progress_callback_can_cancel_the_fill_and_is_told_of_its_end) {
    Input input;
    Error error;
    double last = 0;
    const Problem *problem = problem_from(&input, LINE "state.gas.density=1 + x");
    Field field = empty_field(problem, MAX_COMPONENTS);
    cr_assert_not(initial_fill(problem, &field, true, &(SetupProgress){stop_at_once, &last},
                               &input.warnings, &error));
    cr_assert_eq(error.status, STATUS_FAILED);
    cr_assert_eq(last, 1);
    cr_assert_eq(field_value(&field, 9, 0, DENSITY), 0);
    field_free(&field);
    input_free(&input);
}

#define HOT PLANE "grid.nx=40; grid.ny=40; state.hot.density=1; state.hot.pressure=2;"

Test(initial, data_that_the_grid_misrepresents_get_one_warning) {
    static const char *const cases[][2] = {
        {HOT "initial.state=x > 2 ? hot : gas", "no cell received the state 'hot'"},
        {HOT "initial.state=x < 0.1 ? hot : gas; solid.where=x < 0.2",
         "no cell received the state 'hot'"},
        {HOT
         "initial.state=(x/dx - 20)^2 + (y/dy - 20)^2 < 0.04 ? hot : gas; initial.sampling=center",
         "'hot'; check its condition, refine the grid"},
        {HOT "initial.state=(x/dx - 9.5)^2 + (y/dy - 9.5)^2 < 0.04 ? hot : gas; "
             "initial.sampling=center",
         "'hot' fills only 1 cells"},
        {PLANE "solid.walls=steps; solid.where=y < 0.33",
         "the edge at y = 0.33 is really at y = 0.3"},
        {LINE "solid.where=x > 0.67", "the edge at x = 0.67 is really at x = 0.7"},
        {LINE "solid.where=abs(x - 0.5) < 0.01", "no cell's centre is solid"},
        {LINE "scheme.name=ord; state.gas.density=x < 0.5 ? 2 : 1",
         "every jump starts on a cell face"},
        {LINE "scheme.name=ord; state.gas.density=x < 0.55 ? 2 : 1", NULL},
        {PLANE "scheme.name=stg; solid.where=x > 0.7", NULL}};
    for (int i = 0; i < COUNT(cases); i++) {
        Input input;
        const Problem *problem = problem_from(&input, "%s", cases[i][0]);
        Field field = initial_field(&input);
        initial_survey(problem, &field, &input.warnings);
        cr_assert_eq(input.warnings.count, cases[i][1] != NULL, "%s", cases[i][0]);
        if (cases[i][1]) {
            assert_contains(input.warnings.items[0].text, cases[i][1]);
        }
        field_free(&field);
        input_free(&input);
    }
}

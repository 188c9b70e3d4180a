// A problem's exact solution on its grid.
#include "checks.h"
#include "core/exact/exact.h"
#include "support/problems.h"

#define SOD                                                                                        \
    "grid.nx=20; time.end=1; state.l.density=1; state.l.pressure=1; state.r.density=0.125;"        \
    "state.r.pressure=0.1; initial.state=x < 0.3 ? l : r; exact.solver=riemann;"

enum { CELLS = 20 };

// The grid must have CELLS cells.
static void sample(const char *settings, double time, State values[CELLS]) {
    Input input;
    Exact exact;
    Error error;
    const Problem *problem = problem_from(&input, "%s", settings);
    cr_assert_eq(box_cells(grid_box(&problem->grid)), CELLS);
    cr_assert(exact_prepare(&exact, problem, &error), "%s", error.message);
    exact_values(&exact, grid_box(&problem->grid), time, values);
    input_free(&input);
}

// At t = 0.25 Sod's contact has moved 0.232 and his shock 0.438.
Test(exact, the_riemann_solution_starts_from_the_jump) {
    State values[CELLS];
    sample(SOD, 0, values);
    cr_assert(values[5].q[0] == 1 && values[6].q[0] == 0.125);
    sample(SOD, 0.25, values);
    assert_near(values[10].q[0], 0.42632, 1e-5);
    assert_near(values[11].q[0], 0.26557, 1e-5);
    assert_near(values[14].q[1], 0.92745, 1e-5);
    assert_near(values[14].q[3], 0.30313, 1e-5);
    cr_assert_eq(values[15].q[0], 0.125);
}

Test(exact, a_riemann_problem_along_y_is_the_one_along_x) {
    State line[CELLS], column[CELLS];
    sample(SOD, 0.25, line);
    sample(SOD "grid.nx=1; grid.ny=20; initial.state=y < 0.3 ? l : r", 0.25, column);
    for (int i = 0; i < CELLS; i++) {
        const State turned = {{line[i].q[0], line[i].q[2], line[i].q[1], line[i].q[3]}};
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            cr_assert_eq(column[i].q[k], turned.q[k]);
        }
    }
}

#define GAS_WAVE                                                                                   \
    "grid.nx=20; time.end=1; state.a.density=1 + 0.2*sin(2*pi*(x - t)); state.a.velocity_x=1;"     \
    "state.a.pressure=1; initial.state=a; exact.state=a;"
#define SCALAR_WAVE                                                                                \
    "grid.nx=20; time.end=1; problem.equations=advection; state.a.u=1 + 0.2*sin(2*pi*x);"          \
    "initial.state=a; boundary.left=periodic; boundary.right=periodic;"                            \
    "exact.solver=characteristics;"

Test(exact, formulas_and_characteristics_are_sampled_as_the_initial_data_are) {
    static const char *const cases[][2] = {{GAS_WAVE, GAS_WAVE "initial.sampling=center"},
                                           {SCALAR_WAVE, SCALAR_WAVE "initial.sampling=center"}};
    for (int c = 0; c < COUNT(cases); c++) {
        State averages[CELLS], centres[CELLS];
        sample(cases[c][0], 0.3, averages);
        sample(cases[c][1], 0.3, centres);
        for (int i = 0; i < CELLS; i++) {
            const double wave = 0.2 * sin(2 * M_PI * ((i + 0.5) / CELLS - 0.3));
            assert_near(centres[i].q[0], 1 + wave, 1e-14);
            assert_near(averages[i].q[0], 1 + wave * sin(M_PI / CELLS) / (M_PI / CELLS), 1e-12);
        }
    }
}

Test(exact, the_nozzle_solution_has_one_mass_flow_at_the_centres) {
    State values[CELLS];
    sample(SOD "problem.area=1 + x; state.l.velocity_x=2; boundary.left=l; exact.solver=nozzle", 1,
           values);
    for (int i = 0; i < CELLS; i++) {
        assert_near(values[i].q[0] * values[i].q[1] * (1 + (i + 0.5) / CELLS), 2, 1e-12);
    }
}

Test(exact, a_solver_that_does_not_fit_is_refused) {
    static const char *const cases[][2] = {
        {"state.r.density=1 + 0.2*sin(5*x)", "two constant states"},
        {"initial.state=x < 0.3 || x > 0.6 ? l : r", "two constant states"},
        {"state.m.density=1; state.m.pressure=2; initial.state=x < 0.1 ? l : x < 0.9 ? m : r",
         "two constant states"},
        {"grid.ny=20; initial.state=x + y < 1 ? l : r", "one jump along x or y"},
        {"exact.solver=nozzle", "problem.area"},
        {"exact.solver=characteristics", "scalar laws"}};
    for (int i = 0; i < COUNT(cases); i++) {
        Input input;
        Exact exact;
        Error error;
        assert_refused(exact_prepare(&exact, problem_from(&input, SOD "%s", cases[i][0]), &error),
                       error, cases[i][1]);
        input_free(&input);
    }
}

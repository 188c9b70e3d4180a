// The initial mass fractions of tracers.
#include "checks.h"
#include "core/initial/initial.h"
#include "support/problems.h"

#define LINE                                                                                       \
    "grid.nx=10; time.end=1; problem.tracers=a, b; state.gas.density=1; state.gas.pressure=1;"     \
    "initial.state=gas;"

static bool fill_tracers(const char *settings, int column, double fractions[2], Error *error) {
    Input input;
    const Problem *problem = problem_from(&input, LINE "%s", settings);
    Solution solution = {.cells = initial_field(&input), .tracers = empty_field(problem, 2)};
    const bool ok = initial_fill_tracers(problem, &solution, error);
    for (int tracer = 0; tracer < 2; tracer++) {
        fractions[tracer] = field_value(&solution.tracers, column, 0, tracer);
    }
    field_free(&solution.cells);
    field_free(&solution.tracers);
    input_free(&input);
    return ok;
}

static void assert_fractions(const char *settings, int column, double a, double b,
                             double tolerance) {
    double fractions[2];
    Error error;
    cr_assert(fill_tracers(settings, column, fractions, &error), "%s", error.message);
    assert_near(fractions[0], a, tolerance);
    assert_near(fractions[1], b, tolerance);
}

#define INTERFACE                                                                                  \
    "state.heavy.density=7; state.heavy.pressure=1; state.heavy.tracer_a=1; state.gas.tracer_b=1;" \
    "initial.state=x < 0.43 ? heavy : gas;"

Test(tracers, an_interface_in_a_cell_mixes_them_by_mass) {
    assert_fractions(INTERFACE, 4, 2.1 / 2.8, 0.7 / 2.8, 1e-7);
    assert_fractions(INTERFACE, 3, 1, 0, 0);
    assert_fractions(INTERFACE "initial.sampling=center", 4, 0, 1, 0);
}

// The mean of x(1 + x) over that of 1 + x, in a cell of width h.
Test(tracers, smooth_ones_are_weighted_by_the_density) {
    const double x = 70.5 / 200, h = 1.0 / 200;
    assert_fractions("grid.nx=200; state.gas.density=1 + x; state.gas.tracer_a=x", 70,
                     x + h * h / 12 / (1 + x), 0, 1e-15);
}

Test(tracers, one_that_is_uniform_in_a_cell_is_exact) {
    assert_fractions("state.gas.density=2 + sin(9*x); state.gas.tracer_a=x < 0.5 ? 0.3 : 0.7; "
                     "state.gas.tracer_b=0.1",
                     3, 0.3, 0.1, 0);
}

Test(tracers, a_solid_holds_none) {
    assert_fractions("solid.where=x > 0.5; state.gas.tracer_a=1; state.gas.tracer_b=sqrt(0.6 - x)",
                     7, 0, 0, 0);
}

Test(tracers, one_that_is_not_a_number_is_refused) {
    double fractions[2];
    Error error;
    assert_refused(fill_tracers("state.gas.tracer_b=sqrt(0.6 - x)", 0, fractions, &error), error,
                   "in cell 6 at x = 0.65, tracer_b is");
}

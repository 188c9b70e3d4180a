// The norms of errors, on fields whose errors are known.
#include "checks.h"
#include "core/exact/norms.h"
#include "support/problems.h"

// The grid is several boxes of the parallel loop.
#define PLANE                                                                                      \
    "grid.nx=100; grid.ny=70; time.end=1; initial.sampling=center; initial.state=a;"               \
    "state.a.density=2; state.a.pressure=5; exact.state=b; state.b.density=2; state.b.pressure=5;"

static Norms norms_at(const char *settings, double time) {
    Input input;
    Exact exact;
    Norms norms;
    Error error;
    const Problem *problem = problem_from(&input, "%s", settings);
    Field cells = initial_field(&input);
    cr_assert(exact_prepare(&exact, problem, &error) &&
              norms_against_exact(&exact, &cells, time, &norms, &error));
    field_free(&cells);
    input_free(&input);
    return norms;
}

Test(norms, are_the_mean_and_the_largest_error) {
    const Norms norms = norms_at(PLANE "state.a.density=1.5 + x; state.b.pressure=5 + t*y;"
                                       "state.a.velocity_x=3; state.b.velocity_y=4",
                                 2);
    const double l1[] = {0.25, 5, 1}, linf[] = {0.495, 5, 2 - 1.0 / 70}, size[] = {2, 4, 6};
    for (int q = 0; q < MAX_QUANTITIES; q++) {
        assert_near(norms.l1[q], l1[q], 1e-13);
        assert_near(norms.linf[q], linf[q], 1e-13);
        assert_near(norms.relative_l1[q], l1[q] / size[q], 1e-13);
    }
}

Test(norms, leave_solids_out) {
    const Norms norms =
        norms_at(PLANE "state.a.density=2 + x; solid.where=x > 0.4; solid.walls=steps", 0);
    assert_near(norms.l1[0], 0.2, 1e-14);
    assert_near(norms.linf[0], 0.395, 1e-14);
}

Test(norms, relative_to_zero_are_zero_or_infinite) {
    cr_assert_eq(norms_at(PLANE, 0).relative_l1[QUANTITY_VELOCITY], 0);
    cr_assert_eq(norms_at(PLANE "state.a.velocity_x=1", 0).relative_l1[QUANTITY_VELOCITY],
                 INFINITY);
}

Test(norms, show_a_reference_that_is_not_a_number) {
    const Norms norms = norms_at(PLANE "state.b.density=2 + sqrt(x - t)", 0.5);
    cr_assert(isnan(norms.l1[0]) && isnan(norms.linf[0]));
}

#define SCALAR "problem.equations=advection; time.end=1; initial.state=a;"

// Compares a field of zeros on 2 × 2 cells with a finer one.
static Norms norms_of_finer(const char *settings) {
    Input coarse, fine;
    Norms norms;
    Error error;
    const Problem *problem = problem_from(&coarse, SCALAR "grid.nx=2; grid.ny=2; state.a.u=0");
    problem_from(&fine, SCALAR "initial.sampling=center; %s", settings);
    Field cells = initial_field(&coarse), finer = initial_field(&fine);
    cr_assert(norms_against_finer(problem, &cells, &finer, &norms, &error));
    field_free(&cells);
    field_free(&finer);
    input_free(&coarse);
    input_free(&fine);
    return norms;
}

// Of the centres 1/6, 1/2 and 5/6, the right half averages (1/2 + 2·5/6)/3 = 13/18. Of five
// centres, the upper half averages (0.5 + 2·0.7 + 2·0.9)/5 = 0.74.
Test(norms, a_finer_grid_is_weighted_by_its_overlap) {
    const Norms norms = norms_of_finer("grid.nx=3; grid.ny=5; state.a.u=x + 10*y");
    assert_near(norms.l1[0], 5.5, 1e-14);
    assert_near(norms.linf[0], 13.0 / 18 + 7.4, 1e-14);
}

Test(norms, the_solids_of_a_finer_grid_are_left_out) {
    const Norms norms = norms_of_finer("grid.nx=4; grid.ny=4; state.a.u=x; solid.where=x > 0.75");
    assert_near(norms.linf[0], 0.625, 1e-15);
}

Test(norms, quantities_have_the_names_in_the_summary) {
    cr_assert_eq(quantity_count(EQUATIONS_EULER), 3);
    cr_assert_eq(quantity_count(EQUATIONS_BURGERS), 1);
    cr_assert_str_eq(quantity_name(EQUATIONS_EULER, QUANTITY_VELOCITY), "velocity");
    cr_assert_str_eq(quantity_name(EQUATIONS_ADVECTION, 0), "u");
}

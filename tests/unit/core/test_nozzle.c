// Steady quasi-1D flow, against the isentropic and normal-shock tables for γ = 1.4. At Mach 2 their
// entries are simple fractions.
#include "checks.h"
#include "core/exact/nozzle.h"
#include "support/problems.h"

// The area is 1 at the throat, x = 0. It is 1.6875, which is A/A* at Mach 2, at x = ±1.
#define LAVAL                                                                                      \
    "grid.nx=8; grid.xmin=-1; grid.xmax=3; time.end=1; problem.area=1 + 0.6875*x^2;"               \
    "define.cooling=1 - inside_velocity_x^2/7; state.in.density=cooling^2.5;"                      \
    "state.in.pressure=cooling^3.5; state.in.velocity_x=inside_velocity_x; boundary.left=in;"      \
    "state.out.density=1; state.out.pressure=1; initial.state=out;"

static double mach_of(Gas gas) {
    return gas.velocity_x / sqrt(1.4 * gas.pressure / gas.density);
}

static double area_ratio(double mach) {
    return pow((5 + mach * mach) / 6, 3) / mach;
}

static double pressure_ratio(double mach) {
    return pow(1 + mach * mach / 5, -3.5);
}

// Frees the input.
static Nozzle solved(Input *input) {
    Nozzle nozzle;
    Error error;
    cr_assert(nozzle_solve(&input->problem, &nozzle, &error), "%s", error.message);
    input_free(input);
    return nozzle;
}

Test(nozzle, isentropic_flow_from_a_reservoir_matches_the_table) {
    // x, A/A*, Mach number, p/p₀ and ρ/ρ₀.
    static const double table[][5] = {{-1, 2.035065, 0.3, 0.9395, 0.9564},
                                      {-1, 1.339844, 0.5, 0.8430, 0.8852},
                                      {0, 1, 1, 0.5283, 0.6339},
                                      {1, 1.6875, 2, 0.1278, 0.2300},
                                      {1, 4.234568, 3, 0.0272, 0.0762}};
    Input input;
    problem_from(&input, LAVAL);
    const Nozzle nozzle = solved(&input);
    for (int i = 0; i < COUNT(table); i++) {
        const Gas gas = nozzle_sample(&nozzle, table[i][0], table[i][1]);
        assert_near(mach_of(gas), table[i][2], 1e-6);
        assert_near(gas.pressure, table[i][3], 5e-5);
        assert_near(gas.density, table[i][4], 5e-5);
        assert_relative(gas.density * gas.velocity_x * table[i][1], sqrt(1.4) / 1.728, 1e-12);
    }
}

// Behind a shock at Mach 2: M² = 1/3, p₂/p₁ = 4.5, ρ₂/ρ₁ = 8/3 and p₀₂/p₀₁ = 0.72087.
Test(nozzle, the_exit_pressure_puts_a_mach_2_shock_where_the_table_does) {
    const double loss = 4.5 * pressure_ratio(2) / pressure_ratio(sqrt(1.0 / 3)), exit_mach = 0.25;
    const double end = sqrt((area_ratio(exit_mach) / loss - 1) / 0.6875);
    Input input;
    problem_from(&input, LAVAL "grid.xmax=%.17g; boundary.right=out; state.out.pressure=%.17g", end,
                 loss * pressure_ratio(exit_mach));
    const Nozzle nozzle = solved(&input);
    const Gas before = nozzle_sample(&nozzle, 0.999, 1.6875),
              after = nozzle_sample(&nozzle, 1.001, 1.6875);
    // The throat is found to 1/20000 of the length, so its area is right to 1e-8.
    assert_near(nozzle.shock, 1, 1e-7);
    assert_near(nozzle.downstream.total_pressure, 0.72087, 5e-6);
    assert_near(mach_of(after), sqrt(1.0 / 3), 1e-7);
    assert_relative(after.pressure / before.pressure, 4.5, 1e-7);
    assert_relative(after.density / before.density, 8.0 / 3, 1e-7);
}

Test(nozzle, a_high_exit_pressure_leaves_the_throat_subsonic) {
    Input input;
    problem_from(&input, LAVAL "grid.xmax=1; boundary.right=out; state.out.pressure=%.17g",
                 pressure_ratio(0.3));
    const Nozzle nozzle = solved(&input);
    assert_near(mach_of(nozzle_sample(&nozzle, 1, 1.6875)), 0.3, 1e-12);
    const double throat_mach = mach_of(nozzle_sample(&nozzle, 0, 1));
    cr_assert_lt(throat_mach, 1);
    assert_relative(area_ratio(throat_mach), area_ratio(0.3) / 1.6875, 1e-12);
}

#define MACH_2_INLET "state.in.density=1.4; state.in.pressure=1; state.in.velocity_x=2;"

Test(nozzle, a_supersonic_inlet_sets_the_whole_flow) {
    Input input;
    problem_from(&input, LAVAL MACH_2_INLET "grid.xmin=1");
    const Nozzle nozzle = solved(&input);
    const Gas gas = nozzle_sample(&nozzle, 2, area_ratio(3));
    assert_near(mach_of(gas), 3, 1e-12);
    assert_relative(gas.pressure, pressure_ratio(3) / pressure_ratio(2), 1e-12);
}

Test(nozzle, boundaries_without_a_steady_flow_are_refused) {
    static const char *const cases[][2] = {
        {"boundary.right=wall", "a state or outflow on the right"},
        {"boundary.left=outflow", "a state on the left"},
        {"boundary.right=out; state.out.pressure=1.1", "no steady flow"},
        {MACH_2_INLET "grid.xmin=-2", "no steady flow"}, // the throat is too narrow
        {MACH_2_INLET "grid.xmin=1; boundary.right=out; state.out.pressure=6", "no steady flow"}};
    for (int i = 0; i < COUNT(cases); i++) {
        Input input;
        Nozzle nozzle;
        Error error;
        assert_refused(nozzle_solve(problem_from(&input, LAVAL "%s", cases[i][0]), &nozzle, &error),
                       error, cases[i][1]);
        input_free(&input);
    }
}

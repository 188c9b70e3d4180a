// The history's totals, extremes and residuals.

#include "split2d/monitor/totals.h"
#include "support/flows.h"
#include "unit/core/checks.h"

Test(totals, they_are_the_integrals_over_the_fluid) {
    Flow *flow =
        flow_from(STILL_GAS "grid.nx=1100; grid.ny=7; grid.xmax=2; problem.tracers=a; "
                            "state.gas.density=1 + x*y; state.gas.velocity_x=3; "
                            "state.gas.velocity_y=-1; state.gas.pressure=2 + y; "
                            "state.gas.tracer_a=0.25; solid.where=x > 1; solid.walls=steps");
    const Diagnostics found = solver_diagnostics(&flow->solver);
    assert_relative(found.totals[DENSITY], 1.25, 1e-13);
    assert_relative(found.totals[MOMENTUM_X], 3 * 1.25, 1e-13);
    assert_relative(found.totals[MOMENTUM_Y], -1.25, 1e-13);
    assert_relative(found.totals[ENERGY], 2.5 / 0.4 + 5 * 1.25, 1e-13);
    assert_relative(found.tracers[0], 1.25 / 4, 1e-13);
    assert_relative(found.least_density, 1 + 1.0 / 1100 / 14, 1e-13);
    assert_relative(found.least_pressure, 2 + 1.0 / 14, 1e-13);
    flow_free(flow);
}

Test(totals, about_the_axis_they_are_those_of_a_cylinder) {
    Flow *flow = flow_from(
        STILL_GAS "grid.nx=5; grid.ny=9; grid.ymax=2; state.gas.density=3; "
                  "problem.geometry=axisymmetric; problem.tracers=a; state.gas.tracer_a=0.5");
    const Diagnostics found = solver_diagnostics(&flow->solver);
    assert_relative(found.totals[DENSITY], 3 * M_PI * 4, 1e-14);
    assert_relative(found.tracers[0], 1.5 * M_PI * 4, 1e-14);
    flow_free(flow);
}

Test(totals, a_scalar_law_has_its_least_and_greatest_value) {
    Flow *flow = flow_from("time.end=1; grid.nx=10; problem.equations=burgers; state.a.u=x - 3; "
                           "initial.state=a");
    const Diagnostics found = solver_diagnostics(&flow->solver);
    assert_near(found.totals[0], -2.5, 1e-14);
    assert_near(found.least_density, -2.95, 1e-14);
    assert_near(found.least_pressure, -2.05, 1e-14);
    flow_free(flow);
}

Test(totals, floats_are_summed_in_double_precision) {
    Flow *flow = flow_from(STILL_GAS SINGLE "grid.nx=1000; grid.ny=30; initial.sampling=center; "
                                            "state.gas.density=1 + 0.3*x*y");
    long double sum = 0;
    for (int cell = 0; cell < 30000; cell++) {
        sum += flow_state(flow, cell % 1000, cell / 1000).q[DENSITY];
    }
    assert_relative(solver_diagnostics(&flow->solver).totals[DENSITY], (double)sum / 30000, 1e-13);
    flow_free(flow);
}

// In free fall the momentum changes at the rate ρg, and here the energy changes more slowly.
Test(residual, it_is_the_rate_of_change_over_one_step_or_a_cycle_of_two) {
    const char *grids[] = {"", "grid.ny=4; " PERIODIC_Y};
    for (int i = 0; i < COUNT(grids); i++) {
        Flow *flow =
            flow_from(STILL_GAS PERIODIC_X "grid.nx=10; time.dt=0.01; state.gas.density=2; "
                                           "problem.gravity_x=3; time.steady_relative=1e-9; %s",
                      grids[i]);
        for (int step = 1; step <= 5; step++) {
            flow_steps(flow, 1);
            const double u = 0.03 * step, crossing = 1 / (u + sqrt(0.7));
            const double momentum_scale = sqrt(2 * 2 * (2.5 + u * u));
            assert_relative(flow->latest.residual, 6, 1e-13);
            assert_relative(flow->solver.solution.monitor.relative_residual,
                            6 * crossing / momentum_scale, 1e-13);
        }
        flow_free(flow);
    }
}

// The rows are longer than one block of sums, and the gas differs on the two sides of the front.
Test(totals, are_bitwise_the_same_where_uniform_cells_are_not_read) {
    const char *settings = STILL_GAS "grid.nx=2501; grid.ny=24; grid.ymax=0.01; "
                                     "state.gas.density=x < 0.5 + y ? 0.7 : 0.1; "
                                     "state.gas.pressure=x < 0.5 + y ? 0.9 : 0.3; ";
    for (int is_single = 0; is_single < 2; is_single++) {
        Diagnostics found[2];
        for (int skip = 0; skip < 2; skip++) {
            Flow *flow = flow_with(((Execution){.threads = 1, .skip = skip}), "%s%s", settings,
                                   is_single ? SINGLE : "");
            flow_steps(flow, 5);
            cr_assert_eq(range_length(computed_columns(&flow->solver.tiling, 12)) < 100, skip);
            found[skip] = solver_diagnostics(&flow->solver);
            flow_free(flow);
        }
        cr_assert_gt(found[0].residual, 0);
        cr_assert_arr_eq(&found[0], &found[1], sizeof found[0]);
    }
}

// Choosing a time step, and taking it again when it fails.

#include "split2d/monitor/totals.h"
#include "support/flows.h"
#include "unit/core/checks.h"

#define STREAM STILL_GAS "grid.nx=20; state.gas.density=1.4; state.gas.velocity_x=-3; "

// The speed of sound is 1, so the fastest wave crosses 80 cells in unit time.
Test(time_step, it_is_the_courant_number_over_the_fastest_rate) {
    const struct {
        const char *settings;
        double rate;
    } cases[] = {
        {STREAM, 80},
        {STREAM "grid.ny=10; state.gas.velocity_y=2", 80},
        {STREAM "grid.ny=50; state.gas.velocity_y=2", 150},
        {STREAM
         "state.in.density=1.4; state.in.pressure=4; state.in.velocity_x=-7; boundary.right=in",
         180},
        {"time.end=1; grid.nx=20; problem.equations=burgers; state.a.u=-2; initial.state=a", 40}};
    for (int i = 0; i < COUNT(cases); i++) {
        Flow *flow = flow_from("%s; time.cfl=0.6", cases[i].settings);
        flow_steps(flow, 1);
        assert_relative(flow_clock(flow).dt, 0.6 / cases[i].rate, 1e-14);
        assert_relative(flow_clock(flow).largest_courant, 0.6, 1e-14);
        cr_assert_eq(flow_clock(flow).time, flow_clock(flow).dt);
        flow_free(flow);
    }
}

Test(time_step, the_rate_follows_a_flow_that_speeds_up_or_slows) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=150; grid.ny=9; "
                                     "state.gas.pressure=abs(x - 0.9) < 0.02 && y < 0.3 ? 100 : 1");
    for (int step = 0; step < 30; step++) {
        flow_steps(flow, 1);
        double rate = 0;
        for (int cell = 0; cell < 150 * 9; cell++) {
            const Gas gas = flow_gas(flow, cell % 150, cell / 150);
            const double sound = sqrt(1.4 * gas.pressure / gas.density);
            rate = fmax(rate, fmax(150 * (fabs(gas.velocity_x) + sound),
                                   9 * (fabs(gas.velocity_y) + sound)));
        }
        assert_relative(flow->solver.rate, rate, 1e-14);
    }
    flow_free(flow);
}

Test(time_step, the_last_two_steps_share_what_remains_and_land_on_the_target) {
    Flow *flow = flow_from(STREAM "time.cfl=0.8; time.end=0.0201");
    flow_steps(flow, 2);
    assert_relative(flow_clock(flow).dt, 0.0101 / 2, 1e-13);
    flow_steps(flow, 1);
    assert_relative(flow_clock(flow).dt, 0.0101 / 2, 1e-13);
    cr_assert_eq(flow_clock(flow).time, 0.0201);
    flow_free(flow);
}

Test(time_step, a_fixed_step_adds_up_no_rounding) {
    Flow *flow = flow_from(STREAM "time.dt=0.001");
    flow_steps(flow, 1000);
    cr_assert_eq(flow_clock(flow).time, 1);
    cr_assert_eq(flow_clock(flow).dt, 0.001);
    flow_free(flow);
}

Test(time_step, a_fixed_step_over_the_limit_is_refused) {
    Flow *flow = flow_try(ONE_THREAD, STREAM "time.dt=1.02/80");
    assert_refused(flow->has_started, flow->error, "Courant number 1.02");
    flow_free(flow);
}

Test(time_step, a_fixed_step_that_the_flow_outgrows_fails_the_run) {
    Flow *flow = flow_from(STREAM "time.dt=0.01; problem.gravity_x=-10");
    while (flow_clock(flow).time < 1 && solver_step(&flow->solver, 1, &flow->error)) {
    }
    // The Courant number, 0.8 + 2(t + Δt), passes 1.01 in the step from t = 0.1.
    assert_near(flow_clock(flow).time, 0.1, 1e-14);
    cr_assert_eq(flow->error.status, STATUS_FAILED);
    assert_contains(flow->error.message, "step 11 failed");
    flow_free(flow);
}

Test(time_step, strang_splitting_alternates_the_order_and_godunov_keeps_it) {
    const char *cases[][2] = {{"time.splitting=strang", "xyxy"},
                              {"time.first_sweep=y", "yxyx"},
                              {"time.splitting=godunov", "xxxx"},
                              {"time.splitting=godunov; time.first_sweep=y", "yyyy"}};
    for (int i = 0; i < COUNT(cases); i++) {
        Flow *flow = flow_from(STREAM "grid.ny=4; %s", cases[i][0]);
        for (int step = 0; step < 4; step++) {
            cr_assert_eq("xy"[solver_attempt(&flow->solver, 0.01, 1, false).first_axis],
                         cases[i][1][step]);
            flow_steps(flow, 1);
        }
        flow_free(flow);
    }
}

Test(time_step, a_step_is_shortened_when_the_first_sweep_speeds_up_the_second) {
    Flow *flow = flow_from(STILL_GAS PERIODIC_Y "grid.nx=10; grid.ny=400; time.cfl=0.9; "
                                                "state.gas.velocity_x=x < 0.5 ? 40 : -40");
    flow_steps(flow, 1);
    cr_assert_eq(flow_clock(flow).retried_steps, 1);
    cr_assert_lt(flow_clock(flow).dt, 0.9 / (400 * sqrt(1.4)));
    cr_assert_leq(flow_clock(flow).largest_courant, 1);
    flow_free(flow);
}

Test(time_step, an_inflow_that_would_pass_the_limit_within_the_step_halves_it) {
    Flow *flow = flow_from(STREAM "time.cfl=1; state.in.density=1.4; state.in.pressure=1; "
                                  "state.in.velocity_x=-3 - t; boundary.right=in");
    flow_steps(flow, 1);
    assert_relative(flow_clock(flow).dt, 1.0 / 80 / 2, 1e-12);
    flow_free(flow);
}

// Cold gas leaves the centre of a sphere, whose first cell raises the Courant number by 3/2.
Test(time_step, a_positivity_retry_takes_half_the_step) {
    Flow *flow = flow_from(STILL_GAS WALLS_X "grid.nx=60; problem.area=x^2; "
                                             "state.gas.velocity_x=4; state.gas.pressure=1e-3");
    double rate = 0;
    while (flow_clock(flow).retried_steps == 0 && flow_clock(flow).step < 100) {
        rate = flow->solver.rate;
        flow_steps(flow, 1);
    }
    assert_relative(flow_clock(flow).dt, 0.5 * 0.9 / (1.5 * rate), 1e-14);
    flow_free(flow);
}

Test(time_step, the_positivity_repair_keeps_a_vacuum_positive_and_conserves) {
    Flow *flow = flow_from(STILL_GAS WALLS_X
                           "grid.nx=100; time.end=0.02; scheme.name=roe; "
                           "state.gas.velocity_x=x < 0.5 ? -10 : 10; state.gas.pressure=1e-4");
    while (flow_clock(flow).time < 0.02) {
        flow_steps(flow, 1);
        const Diagnostics now = solver_diagnostics(&flow->solver);
        cr_assert(now.least_density > 0 && now.least_pressure > 0);
        assert_relative(now.totals[DENSITY], 1, 1e-13);
        assert_relative(now.totals[ENERGY], 50 + 1e-4 / 0.4, 1e-13);
    }
    cr_assert_gt(flow_clock(flow).fallback_faces, 0);
    flow_free(flow);
}

// The kernels' products of this inflow overflow a float, however short the step.
Test(time_step, a_failure_leaves_the_last_good_state) {
    const char *settings =
        STILL_GAS SINGLE "grid.nx=50; state.gas.density=1 + x; "
                         "state.gas.velocity_x=1; state.jet.density=1e36; state.jet.pressure=1e37; "
                         "state.jet.velocity_x=9; boundary.left=t < 0.1 ? outflow : jet";
    Flow *failed = flow_from("%s", settings), *good = flow_from("%s", settings);
    while (flow_clock(failed).time < 1 && solver_step(&failed->solver, 1, &failed->error)) {
        flow_steps(good, 1);
    }
    cr_assert_eq(failed->error.status, STATUS_FAILED);
    assert_contains(failed->error.message, "scheme.precision = double");
    cr_assert_geq(flow_clock(failed).time, 0.1);
    cr_assert_eq(flow_clock(failed).time, flow_clock(good).time);
    assert_part_of(&failed->solver.solution.cells, &good->solver.solution.cells, 0, 0);
    flow_free(failed);
    flow_free(good);
}

Test(time_step, a_step_too_short_ever_to_arrive_names_the_fastest_cell) {
    Flow *flow =
        flow_from(STILL_GAS "grid.nx=10; grid.ny=10; initial.sampling=center; "
                            "state.gas.pressure=abs(x - 0.35) + abs(y - 0.75) < 0.01 ? 1e30 : 1");
    cr_assert_not(solver_step(&flow->solver, 1, &flow->error));
    assert_contains(flow->error.message, "shrunk");
    assert_contains(flow->error.message, "cell (3, 7)");
    flow_free(flow);
}

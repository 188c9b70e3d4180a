// No step passes over what a boundary does.

#include "split2d/monitor/totals.h"
#include "support/flows.h"
#include "unit/core/checks.h"

#define BURGERS                                                                                    \
    "problem.equations=burgers; grid.nx=100; time.end=1; state.still.u=0; initial.state=still; "   \
    "initial.sampling=center; boundary.left=in; "

Test(boundary_events, the_next_switch_is_found_to_the_last_digit) {
    Flow *flow = flow_from(BURGERS "state.in.u=t >= 0.3 && t < 0.7");
    const Boundaries *boundaries = &flow->solver.boundaries;
    cr_assert_eq(boundaries_next_switch(boundaries, 0, 1), 0.3);
    cr_assert_eq(boundaries_next_switch(boundaries, 0.3, 1), 0.7);
    cr_assert_eq(boundaries_next_switch(boundaries, 0.3, 0.6), 0.6);
    flow_free(flow);
}

Test(boundary_events, a_step_lands_on_the_switch_and_the_gas_has_not_yet_felt_it) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=10; state.in.density=2; state.in.pressure=2; "
                                     "boundary.left=t < 0.31 ? wall : in");
    while (flow_clock(flow).time < 0.31) {
        flow_steps(flow, 1);
    }
    cr_assert_eq(flow_clock(flow).time, 0.31);
    cr_assert_eq(flow_gas(flow, 0, 0).density, 1);
    flow_steps(flow, 1);
    cr_assert_gt(flow_gas(flow, 0, 0).density, 1);
    flow_free(flow);
}

// The total is the integral of the flux u²/2 over time.
Test(boundary_events, a_pulse_of_any_form_enters_whole) {
    const struct {
        const char *inflow;
        double integral; // of its square
    } pulses[] = {{"t > 0.3 && t <= 0.3 + 1e-9", 1e-9},
                  {"abs(t - 0.41) < 1e-4", 2e-4},
                  {"mod(t, 0.1) > 0.099", 0.01},
                  {"sin(7*t) > 0.9999", 2 * acos(0.9999) / 7},
                  {"exp(-((t - 0.37)/1e-5)^2/2)", 1e-5 * sqrt(M_PI)},
                  {"max(0, 1 - abs(t - 0.6)/1e-6)", 2e-6 / 3},
                  {"abs(t - 0.5 - x) < 1e-4", 2e-4}};
    for (int i = 0; i < 2 * COUNT(pulses); i++) {
        Flow *flow = flow_from(BURGERS "state.in.u=%s; %s", pulses[i / 2].inflow,
                               i % 2 ? "time.dt=0.004" : "");
        flow_finish(flow);
        assert_relative(solver_diagnostics(&flow->solver).totals[0], pulses[i / 2].integral / 2,
                        0.03);
        flow_free(flow);
    }
}

Test(boundary_events, a_pulse_through_one_face_enters_whole) {
    const char *pulses[] = {"abs(t - 0.4) < 1e-4", "exp(-pi*((t - 0.4)/2e-4)^2)"};
    for (int i = 0; i < COUNT(pulses); i++) {
        Flow *flow =
            flow_from(BURGERS WALLS_Y "problem.equations=advection; problem.speed_x=0.5; "
                                      "grid.ny=10; state.in.u=abs(y - 0.35) < 0.05 ? %s : 0",
                      pulses[i]);
        flow_finish(flow);
        assert_relative(solver_diagnostics(&flow->solver).totals[0], 0.5 * 0.1 * 2e-4, 0.05);
        flow_free(flow);
    }
}

Test(boundary_events, a_weak_pulse_of_density_brings_its_mass) {
    Flow *flow =
        flow_from(STILL_GAS "grid.nx=50; time.end=0.15; state.gas.velocity_x=3; "
                            "state.in.density=1 + 1e-3*exp(-((t - 0.1)/1e-4)^2); "
                            "state.in.velocity_x=3; state.in.pressure=1; boundary.left=in");
    flow_finish(flow);
    assert_relative(solver_diagnostics(&flow->solver).totals[DENSITY] - 1,
                    3 * 1e-3 * 1e-4 * sqrt(M_PI), 0.02);
    flow_free(flow);
}

Test(boundary_events, a_jump_that_travels_along_a_boundary_does_not_shorten_the_step) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=40; grid.ny=4; state.in.density=2; "
                                     "state.in.pressure=1; boundary.top=x < 0.2 + t ? in : gas");
    const Boundaries *boundaries = &flow->solver.boundaries;
    cr_assert_eq(boundaries_next_switch(boundaries, 0.1, 0.2), 0.2);
    cr_assert_eq(boundaries_resolve_step(boundaries, &flow->solver.solution.cells, 0.1, 0.02),
                 0.02);
    flow_free(flow);
}

Test(boundary_events, a_smooth_front_that_travels_along_a_boundary_keeps_the_step) {
    Flow *flow = flow_from(BURGERS WALLS_Y "grid.ny=50; state.in.u=1 + tanh((y - 0.5 - t)/dy)");
    const Solver *solver = &flow->solver;
    for (int step = 0; step < 30; step++) {
        const double dt = 0.7 / 50;
        cr_assert_eq(
            boundaries_resolve_step(&solver->boundaries, &solver->solution.cells, step * dt, dt),
            dt);
    }
    flow_free(flow);
}

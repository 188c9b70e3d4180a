// Each check of the monitor, on a field and a clock that are built to trip it or just not to.

#include "split2d/monitor/monitor.h"
#include "support/flows.h"
#include "unit/core/checks.h"

enum { NONE = WARNING_KINDS };

// Checks the flow as if it had come to a step by steps of `dt`, without changing its cells.
static void check_at(Flow *flow, int64_t step, double dt) {
    Clock *clock = &flow->solver.solution.clock;
    clock->time += (double)(step - clock->step) * dt;
    clock->step = step;
    clock->dt = dt;
    monitor_step(&flow->solver, &flow->latest, &flow->input.warnings);
}

// Without the warnings of its input.
static Flow *quiet(Flow *flow) {
    flow->input.warnings.count = 0;
    return flow;
}

// The flow must have just that warning, and must not give it again. This frees it.
static void assert_warns_once(Flow *flow, int id) {
    Warnings *warnings = &flow->input.warnings;
    cr_assert_eq(warnings->count, id != NONE, "%d warnings where %s was expected: %s",
                 warnings->count, id == NONE ? "none" : warning_kinds[id].identifier,
                 warnings->items[0].text);
    if (id != NONE) {
        cr_assert_eq((int)warnings->items[0].id, id, "%s", warnings->items[0].text);
        cr_assert((uint64_t)flow->solver.solution.monitor.raised >> warning_kinds[id].bit & 1);
        check_at(quiet(flow), 2 * flow_clock(flow).step, flow_clock(flow).dt);
        monitor_end(&flow->solver, false, warnings);
        cr_assert_eq(flow_warnings(flow, id), 0);
    }
    flow_free(flow);
}

typedef struct {
    const char *settings;
    int64_t step;
    double dt;
    int warning;
} Case;

static void check_cases(const char *common, const Case *cases, int count) {
    for (const Case *c = cases; c < cases + count; c++) {
        Flow *flow =
            quiet(flow_from(STILL_GAS "initial.sampling=center; %s; %s", common, c->settings));
        check_at(flow, c->step, c->dt);
        cr_assert_eq(flow->input.warnings.count, c->warning != NONE, "case %d: %s",
                     (int)(c - cases), flow->input.warnings.items[0].text);
        assert_warns_once(flow, c->warning);
    }
}

Test(monitor, a_healthy_run_raises_nothing) {
    const char *cases[] = {"", SINGLE, "scheme.name=stg2", "problem.gravity_x=-1"};
    for (int i = 0; i < COUNT(cases); i++) {
        Flow *flow = flow_from(
            STILL_GAS WALLS_X "grid.nx=200; state.gas.pressure=x < 0.5 ? 5 : 1; %s", cases[i]);
        flow_finish(flow);
        cr_assert_gt(flow_clock(flow).step, 256);
        assert_warns_once(flow, NONE);
    }
}

Test(monitor, four_steps_in_each_doubling_are_due) {
    const int due[] = {16, 20, 24, 28, 32, 40, 48, 56, 64, 80, 96, 112, 128};
    Flow *flow = flow_from(STILL_GAS "grid.nx=10");
    for (int step = 1, passed = 0; step <= 128; step++) {
        check_at(flow, step, 0.01);
        passed += step == due[passed];
        cr_assert_eq(flow->solver.solution.monitor.step, passed ? due[passed - 1] : 0);
    }
    flow_free(flow);
}

Test(monitor, fixed_step_over_limit) {
    for (int over = 0; over < 2; over++) {
        Flow *flow = flow_from(STILL_GAS "grid.nx=10; state.gas.density=1.4; time.dt=%g",
                               over ? 0.1005 : 0.1);
        flow_steps(flow, 2);
        assert_warns_once(flow, over ? WARNING_fixed_step_over_limit : NONE);
    }
}

// The denser gas has a speed of sound of 1, so the Courant number at the jump is 100 Δt.
Test(monitor, smearing) {
    const Case cases[] = {{"scheme.name=stg", 64, 0.0011, WARNING_smearing},
                          {"scheme.name=stg", 64, 0.0013, NONE},
                          {"scheme.name=stg", 56, 0.0011, NONE},
                          {"scheme.name=stg; state.gas.density=1", 64, 0.0011, NONE},
                          {"scheme.name=hancock", 64, 0.0011, NONE}};
    check_cases("grid.nx=100; state.gas.density=x < 0.5 ? 1.4 : 0.1", cases, COUNT(cases));
}

Test(monitor, frequent_retries) {
    for (int retried = 32; retried <= 33; retried++) {
        Flow *flow = flow_from(STILL_GAS "grid.nx=10");
        flow->solver.solution.clock.retried_steps = retried;
        check_at(flow, 64, 0.01);
        flow->solver.solution.clock.retried_steps = 128; // enough for the later check too
        assert_warns_once(flow, retried > 32 ? WARNING_frequent_retries : NONE);
    }
}

Test(monitor, time_step_collapse) {
    for (int factor = 99; factor <= 101; factor += 2) {
        Flow *flow = flow_from(STILL_GAS "grid.nx=10");
        check_at(flow, 16, 1); // the first steps are left out, as a still flow's may be long
        check_at(flow, 128, 0.01);
        check_at(flow, 256, 0.01 / factor);
        assert_warns_once(flow, factor > 100 ? WARNING_time_step_collapse : NONE);
    }
}

Test(monitor, not_steady) {
    for (int i = 0; i < 3; i++) {
        Flow *flow = flow_from(STILL_GAS "grid.nx=10; time.steady=1e-8");
        flow_steps(flow, 1);
        flow->solver.solution.monitor.relative_residual = i == 0 ? 0.009 : 0.011;
        monitor_end(&flow->solver, i < 2, &flow->input.warnings);
        assert_warns_once(flow, i == 1 ? WARNING_not_steady : NONE);
    }
}

// A random walk of 64 steps spreads over 8 cells.
Test(monitor, spreading) {
    const Case cases[] = {{"scheme.name=lxf; grid.nx=39", 64, 0.02, WARNING_spreading},
                          {"scheme.name=lxf; grid.nx=40", 64, 0.02, NONE},
                          {"scheme.name=roe; grid.nx=39", 64, 0.02, NONE}};
    check_cases("", cases, COUNT(cases));
}

Test(monitor, oscillation) {
    const Case cases[] = {{"state.gas.density=1 + 0.1*sin(pi*nx*x)", 64, 0.02, WARNING_oscillation},
                          {"state.gas.density=1 + 0.1*sin(pi*ny*y)", 64, 0.02, WARNING_oscillation},
                          {"state.gas.density=1 + 0.005*sin(pi*nx*x)", 64, 0.02, NONE},
                          {"state.gas.density=1 + 0.5*sin(4*pi*x)", 64, 0.02, NONE}};
    check_cases("grid.nx=40; grid.ny=40; scheme.name=lw", cases, COUNT(cases));
}

// The heat is five times the pressure, as a share of the energy.
Test(monitor, single_precision_cold_gas) {
    const Case cases[] = {
        {SINGLE "state.gas.pressure=1e-5", 1, 0.01, WARNING_single_precision_cold_gas},
        {SINGLE "state.gas.pressure=4e-5", 1, 0.01, NONE},
        {"state.gas.pressure=1e-5", 1, 0.01, NONE}};
    check_cases("grid.nx=50; state.gas.velocity_x=1", cases, COUNT(cases));
}

// The estimate of the Mach number is 0.045 (Δx/H)² exp(height/2H), once sound has climbed that far.
Test(monitor, spurious_currents) {
    const Case cases[] = {{"grid.xmax=14", 1024, 0.05, WARNING_spurious_currents},
                          {"grid.xmax=14", 32, 0.05, NONE},
                          {"grid.xmax=7", 1024, 0.05, NONE},
                          {"grid.xmax=14; scheme.name=weno5", 1024, 0.05, NONE},
                          {"grid.xmax=14; problem.gravity_x=-3", 1024, 0.05, NONE}};
    check_cases("grid.nx=200; state.gas.density=exp(-x); state.gas.pressure=exp(-x); "
                "problem.gravity_x=-1",
                cases, COUNT(cases));
}

// A wave of amplitude a changes a cell by 2πauΔt in a step, which is 2.5e-4 a here.
Test(monitor, roundoff_stagnation) {
    const Case cases[] = {
        {"state.gas.density=1 + 1e-3*sin(2*pi*x)", 256, 0.004, WARNING_roundoff_stagnation},
        {"state.gas.tracer_a=1 + 1e-3*sin(2*pi*x)", 256, 0.004, WARNING_roundoff_stagnation},
        {"state.gas.density=1 + 1e-3*sin(2*pi*x)", 64, 0.004, NONE},
        {"state.gas.density=1 + 4e-3*sin(2*pi*x)", 256, 0.004, NONE},
        {"state.gas.density=1 + 1e-3*sin(2*pi*x); scheme.precision=double", 256, 0.004, NONE},
        {"", 256, 0.004, NONE}};
    check_cases(SINGLE PERIODIC_X "grid.nx=200; state.gas.velocity_x=0.01; problem.tracers=a",
                cases, COUNT(cases));
}

// Potential flow round a cylinder, with Bernoulli's pressure. The speed of sound is 1.
Test(monitor, low_mach_number_and_subsonic_drag) {
    const Case cases[] = {{"constants.m=0.1", 1024, 0.2, WARNING_low_mach_number},
                          {"constants.m=0.3", 1024, 0.2, WARNING_subsonic_drag},
                          {"constants.m=0.1", 64, 0.2, NONE},
                          {"constants.m=0.1; state.gas.pressure=1 + 0.1*sin(x)", 1024, 0.2, NONE},
                          {"constants.m=2; state.gas.pressure=1", 1024, 0.2, NONE}};
    check_cases("grid.nx=40; grid.ny=40; grid.xmin=-5; grid.xmax=5; grid.ymin=-5; grid.ymax=5; "
                "solid.where=x^2 + y^2 < 1; solid.walls=steps; define.r4=max(1, (x^2 + y^2)^2); "
                "define.p=m*(1 - (x^2 - y^2)/r4); define.q=-2*m*x*y/r4; state.gas.density=1.4; "
                "state.gas.velocity_x=p; state.gas.velocity_y=q; "
                "state.gas.pressure=1 + 0.7*(m^2 - p^2 - q^2)",
                cases, COUNT(cases));
}

Test(monitor, steady_below_roundoff) {
    const double residuals[] = {1e-6, 1e-3};
    for (int i = 0; i < 2 * COUNT(residuals); i++) {
        Flow *flow = flow_from(STILL_GAS SINGLE "grid.nx=100; time.steady_relative=1e-9");
        flow->solver.solution.monitor.relative_residual = residuals[i / 2];
        monitor_end(&flow->solver, i % 2, &flow->input.warnings);
        cr_assert_eq(flow_warnings(flow, WARNING_steady_below_roundoff), i == 0);
        flow_free(flow);
    }
}

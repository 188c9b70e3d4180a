// The gravity source.

#include "split2d/gravity/gravity.h"
#include "split2d/monitor/totals.h"
#include "support/flows.h"
#include "unit/core/checks.h"

Test(gravity, uniform_gas_falls_freely_within_the_courant_limit) {
    const char *boundaries[] = {PERIODIC_X, ""};
    for (int i = 0; i < COUNT(boundaries); i++) {
        Flow *flow = flow_from(STILL_GAS "grid.nx=50; state.gas.pressure=1e-4; "
                                         "problem.gravity_x=-9.81; %s",
                               boundaries[i]);
        flow_finish(flow);
        for (int cell = 0; cell < 50; cell++) {
            assert_relative(flow_gas(flow, cell, 0).velocity_x, -9.81, 1e-12);
            assert_relative(flow_gas(flow, cell, 0).pressure, 1e-4, 1e-7);
        }
        cr_assert_gt((double)flow_clock(flow).step, 0.5 * 9.81 * 50 / 0.9);
        cr_assert_eq(flow_clock(flow).retried_steps, 0);
        flow_free(flow);
    }
}

Test(gravity, free_fall_in_the_plane_gains_the_kinetic_energy_in_either_precision) {
    for (int single = 0; single < 2; single++) {
        Flow *flow = flow_from(STILL_GAS PERIODIC_X PERIODIC_Y
                               "grid.nx=5; grid.ny=7; time.end=0.5; "
                               "state.gas.density=2; state.gas.pressure=50; problem.gravity_x=3; "
                               "problem.gravity_y=-4; %s",
                               single ? SINGLE : "");
        flow_finish(flow);
        const double tolerance = (double)flow_clock(flow).step * (single ? 0x1p-22 : 0x1p-51);
        assert_relative(flow_gas(flow, 2, 3).velocity_x, 1.5, tolerance);
        assert_relative(flow_gas(flow, 2, 3).velocity_y, -2, tolerance);
        assert_relative(flow_state(flow, 2, 3).q[ENERGY], 50 / 0.4 + 2.5 * 2.5, tolerance);
        flow_free(flow);
    }
}

Test(gravity, the_step_solves_the_cfl_condition_with_the_speed_gained) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=10; problem.gravity_x=-200; time.cfl=0.7; "
                                     "state.gas.velocity_x=0.5");
    flow_steps(flow, 1);
    const double dt = flow_clock(flow).dt;
    assert_relative((0.5 + sqrt(1.4) + 200 * dt) * dt / 0.1, 0.7, 1e-14);
    flow_free(flow);
}

Test(gravity, varying_gravity_is_tabulated_at_the_centres_and_constant_beyond_the_boundaries) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=10; grid.ny=4; problem.gravity_x=x + 2*y; "
                                     "problem.gravity_y=-3");
    const Physics *physics = &flow->solver.physics;
    for (int64_t i = -2; i < 12; i++) {
        const double x = fmin(fmax(0.1 * (double)i + 0.05, 0.05), 0.95);
        assert_near(gravity_potential_drop(physics, AXIS_X, (int64_t[]){i, 1}), (x + 0.75) * 0.05,
                    1e-15);
    }
    cr_assert_eq(gravity_potential_drop(physics, AXIS_Y, (int64_t[]){3, 1}), -3 * 0.125);
    assert_relative(gravity_of(physics)->acceleration, (0.95 + 1.75) / 0.1, 1e-14);
    flow_free(flow);
}

Test(gravity, it_must_be_finite_outside_solids) {
    const char *singular = STILL_GAS "grid.nx=5; problem.gravity_x=0.01/(x - 0.5)";
    Flow *flow = flow_try(ONE_THREAD, "%s", singular);
    assert_refused(flow->has_started, flow->error, "inf");
    flow_free(flow);
    flow = flow_from("%s; solid.where=abs(x - 0.5) < 0.1", singular);
    flow_steps(flow, 3);
    flow_free(flow);
}

// In an isothermal atmosphere of three scale heights, over twenty crossings of sound.
static double largest_mach(const char *scheme, const char *change, int cells) {
    Flow *flow =
        flow_from(STILL_GAS WALLS_X "grid.xmax=3; problem.gravity_x=-1; time.end=50; "
                                    "state.gas.density=exp(-x); state.gas.pressure=exp(-x); "
                                    "scheme.name=%s; grid.nx=%d; %s",
                  scheme, cells, change);
    double mach = 0;
    while (flow_clock(flow).time < 50) {
        flow_steps(flow, 1);
        for (int i = 0; flow_clock(flow).step % 16 == 0 && i < cells; i++) {
            mach = fmax(mach, fabs(flow_gas(flow, i, 0).velocity_x) / sqrt(1.4));
        }
    }
    flow_free(flow);
    return mach;
}

Test(gravity, hydrostatic_balance_is_second_order) {
    const char *changes[] = {
        "",
        "boundary.right=outflow",
        "boundary.left=gas; boundary.right=gas",
        "solid.where=x < 0.3 || abs(x - 1.995) < 0.015",
        "problem.area=(x + 1)^2",
        "problem.gravity_x=-2*x/3; state.gas.density=exp(-x^2/3); state.gas.pressure=exp(-x^2/3)"};
    for (int i = 0; i < 2 * COUNT(changes); i++) {
        const char *scheme = i % 2 ? "ult1" : "hancock", *change = changes[i / 2];
        const double coarse = largest_mach(scheme, change, 100),
                     order = log2(coarse / largest_mach(scheme, change, 200));
        cr_assert(coarse < 1e-3 && order > 1.8, "%s, %s: Mach %g, order %g", scheme, change, coarse,
                  order);
    }
}

// For the gravity (-2, -3). About the axis, a cell's volume goes with its radius.
static double energy_with_potential(const Flow *flow) {
    const Problem *problem = &flow->input.problem;
    double sum = 0;
    for (int64_t j = 0; j < problem->grid.cells[AXIS_Y]; j++) {
        for (int64_t i = 0; i < problem->grid.cells[AXIS_X]; i++) {
            const double x = flow_centre(flow, AXIS_X, i), y = flow_centre(flow, AXIS_Y, j);
            const State state = flow_state(flow, i, j);
            const double energy = state.q[ENERGY] + state.q[DENSITY] * (2 * x + 3 * y);
            sum += state_is_solid(state) ? 0 : energy * (problem->has_area ? y : 1);
        }
    }
    return sum;
}

#define HILLS "solid.where=(x - 0.5)^2 + (y - 0.5)^2 < 0.04 || y < 0.4*x - 0.1; solid.walls=steps; "

Test(gravity, energy_with_the_potential_is_conserved) {
    const char *changes[] = {"", HILLS, HILLS "problem.geometry=axisymmetric"};
    for (int i = 0; i < 2 * COUNT(changes); i++) {
        Flow *flow = flow_from(STILL_GAS WALLS_X WALLS_Y
                               "grid.nx=26; grid.ny=22; time.end=0.4; "
                               "state.gas.density=1 + x; state.gas.pressure=x + y < 0.4 ? 10 : 1; "
                               "problem.gravity_x=-2; problem.gravity_y=-3; scheme.name=%s; %s",
                               i % 2 ? "ult1" : "hancock", changes[i / 2]);
        const double energy = energy_with_potential(flow);
        const Diagnostics first = solver_diagnostics(&flow->solver);
        flow_finish(flow);
        const Diagnostics last = solver_diagnostics(&flow->solver);
        cr_assert_gt(fabs(last.totals[ENERGY] / first.totals[ENERGY] - 1), 1e-3);
        assert_relative(last.totals[DENSITY], first.totals[DENSITY], 1e-13);
        assert_relative(energy_with_potential(flow), energy, 1e-12);
        flow_free(flow);
    }
}

Test(gravity, the_nonconservative_source_for_cold_gas_keeps_momentum_and_warns) {
    Flow *flow =
        flow_from(STILL_GAS PERIODIC_X
                  "grid.nx=50; time.end=0.5; problem.gravity_x=-1; "
                  "state.gas.density=abs(x - 0.5) < 0.1 ? 10 : 1; state.gas.pressure=1e-7");
    flow_finish(flow);
    const Diagnostics last = solver_diagnostics(&flow->solver);
    cr_assert(last.least_density > 0 && last.least_pressure > 0);
    assert_relative(last.totals[MOMENTUM_X] / last.totals[DENSITY], -0.5, 1e-12);
    cr_assert_eq(flow_warnings(flow, WARNING_nonconservative_gravity), 1);
    flow_free(flow);
}

// Tracer advection.

#include "split2d/monitor/totals.h"
#include "support/flows.h"
#include "unit/core/checks.h"

static double fraction(const Flow *flow, int tracer, int64_t column, int64_t row) {
    return field_value(&flow->solver.solution.tracers, column, row, tracer);
}

// The first tracer lies between 0 and 1, and the second is 0.3 in every fluid cell.
static bool is_bounded(const Flow *flow) {
    const Field *cells = &flow->solver.solution.cells;
    bool ok = true;
    for (int64_t j = 0; j < cells->rows.end; j++) {
        for (int64_t i = 0; i < cells->columns; i++) {
            ok &= state_is_solid(flow_state(flow, i, j)) ||
                  (fabs(fraction(flow, 0, i, j) - 0.5) <= 0.5 + 1e-13 &&
                   fraction(flow, 1, i, j) == 0.3);
        }
    }
    return ok;
}

// Within the front of this heavy gas, more than a cell's whole mass crosses a face in a step.
#define HEAVY                                                                                      \
    WALLS_X "grid.nx=90; state.gas.density=abs(x - 0.5) < 0.2 ? 1000 : 1; "                        \
            "state.gas.velocity_x=3; state.gas.pressure=x < 0.2 ? 30 : 0.1; "
#define BLAST                                                                                      \
    WALLS_X "grid.nx=31; grid.ny=19; state.gas.pressure=x + y < 0.5 ? 50 : 1; "                    \
            "state.gas.velocity_y=-2; "

Test(tracers, they_are_conserved_and_bounded_and_leave_the_flow_alone) {
    const char *cases[] = {HEAVY,
                           HEAVY "scheme.name=weno5",
                           HEAVY "scheme.name=roe",
                           HEAVY "scheme.name=stg2; problem.area=x^2; problem.gravity_x=-1",
                           BLAST PERIODIC_Y,
                           BLAST WALLS_Y "problem.geometry=axisymmetric",
                           BLAST PERIODIC_Y
                           "solid.where=abs(x - 0.6) + abs(y - 0.5) < 0.2; solid.walls=steps"};
    for (int i = 0; i < COUNT(cases); i++) {
        Flow *plain = flow_from(STILL_GAS "%s", cases[i]),
             *dyed = flow_from(STILL_GAS "%s; problem.tracers=a, b; state.gas.tracer_b=0.3; "
                                         "state.gas.tracer_a=sin(23*x) > 0",
                               cases[i]);
        const double mass = solver_diagnostics(&dyed->solver).tracers[0];
        for (int step = 0; step < 40; step++) {
            flow_steps(dyed, 1);
            cr_assert(is_bounded(dyed), "%s", cases[i]);
        }
        flow_steps(plain, 40);
        assert_relative(solver_diagnostics(&dyed->solver).tracers[0], mass, 1e-12);
        assert_part_of(&dyed->solver.solution.cells, &plain->solver.solution.cells, 0, 0);
        flow_free(plain);
        flow_free(dyed);
    }
}

Test(tracers, a_cloud_moves_with_the_stream) {
    Flow *flow =
        flow_from(STILL_GAS "grid.nx=64; grid.ny=48; time.end=0.2; problem.tracers=a; "
                            "state.gas.density=3; state.gas.velocity_x=2; state.gas.velocity_y=-1; "
                            "state.gas.tracer_a=exp(-((x - 0.3)^2 + (y - 0.6)^2)/0.08^2)");
    flow_finish(flow);
    double sum = 0, x = 0, y = 0;
    for (int cell = 0; cell < 64 * 48; cell++) {
        const double value = fraction(flow, 0, cell % 64, cell / 64);
        sum += value;
        x += value * flow_centre(flow, AXIS_X, cell % 64);
        y += value * flow_centre(flow, AXIS_Y, cell / 64);
    }
    assert_near(x / sum, 0.3 + 2 * 0.2, 0.02 / 64);
    assert_near(y / sum, 0.6 - 0.2, 0.02 / 48);
    assert_relative(solver_diagnostics(&flow->solver).tracers[0], 3 * M_PI * 0.08 * 0.08, 1e-4);
    flow_free(flow);
}

static double inflow_error(int cells) {
    Flow *flow = flow_from(STILL_GAS PERIODIC_Y
                           "grid.nx=%d; grid.ny=%d; time.end=0.7; "
                           "state.gas.velocity_x=2; state.gas.velocity_y=1; boundary.left=gas; "
                           "problem.tracers=a; "
                           "state.gas.tracer_a=0.5 + 0.5*sin(2*pi*(y - t) + 3*(x - 2*t))",
                           cells, cells);
    flow_finish(flow);
    double sum = 0;
    for (int cell = 0; cell < cells * cells; cell++) {
        const double x = flow_centre(flow, AXIS_X, cell % cells),
                     y = flow_centre(flow, AXIS_Y, cell / cells);
        sum += fabs(fraction(flow, 0, cell % cells, cell / cells) - 0.5 -
                    0.5 * sin(2 * M_PI * (y - 0.7) + 3 * (x - 1.4)));
    }
    flow_free(flow);
    return sum / (cells * cells);
}

Test(tracers, inflow_is_second_order) {
    cr_assert_gt(log2(inflow_error(40) / inflow_error(80)), 1.8);
}

Test(tracers, a_puff_shorter_than_a_step_is_averaged_over_it) {
    const struct {
        const char *fraction;
        double duration, tolerance;
    } puffs[] = {{"t > 0.2 && t < 0.2001", 1e-4, 1e-9},
                 {"exp(-((t - 0.2)/1e-4)^2)", 1e-4 * sqrt(M_PI), 0.01}};
    for (int i = 0; i < COUNT(puffs); i++) {
        Flow *flow = flow_from(STILL_GAS PERIODIC_Y
                               "grid.nx=40; grid.ny=4; time.end=0.3; "
                               "state.gas.velocity_x=2; boundary.left=gas; problem.tracers=a; "
                               "state.gas.tracer_a=%s",
                               puffs[i].fraction);
        flow_finish(flow);
        assert_relative(solver_diagnostics(&flow->solver).tracers[0], 2 * puffs[i].duration,
                        puffs[i].tolerance);
        cr_assert_eq(flow_clock(flow).step, ceil(0.3 * (2 + sqrt(1.4)) * 40 / 0.9));
        flow_free(flow);
    }
}

Test(tracers, an_inflow_that_is_not_finite_fails_the_step) {
    Flow *flow =
        flow_from(STILL_GAS "grid.nx=20; state.gas.velocity_x=1; boundary.left=gas; "
                            "problem.tracers=a; state.gas.tracer_a=t > 0 ? sqrt(-1 - t) : 0");
    cr_assert_not(solver_step(&flow->solver, 1, &flow->error));
    assert_contains(flow->error.message, "tracer");
    flow_free(flow);
}

// The area source of quasi-1D and axisymmetric flow.

#include "split2d/area/area.h"
#include "split2d/monitor/totals.h"
#include "support/flows.h"
#include "unit/core/checks.h"

Test(area_source, the_tables_hold_the_geometry_of_spherical_shells) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=4; grid.xmax=4; problem.area=x^2; time.cfl=0.6");
    const Areas *areas = areas_of(&flow->solver.physics);
    for (int i = 0; i < 4; i++) {
        const double low = i * i, high = (i + 1) * (i + 1), volume = (high * (i + 1) - low * i) / 3;
        assert_relative(field_value(&areas->volumes, i, 0, 0), volume, 1e-15);
        assert_relative(field_value(&areas->faces, i, 0, AREA_MEAN), (low + high) / 2 / volume,
                        1e-15);
        assert_relative(field_value(&areas->faces, i, 0, AREA_CHANGE), (high - low) / volume,
                        1e-15);
    }
    // The central cell's faces have 3/2 of its mean area, which shortens the step.
    flow_steps(flow, 1);
    assert_relative(flow_clock(flow).dt, 0.6 / (1.5 * sqrt(1.4)), 1e-14);
    flow_free(flow);
}

Test(area_source, gas_at_rest_stays_bitwise_at_rest_in_every_scheme) {
    const char *shapes[] = {"problem.area=1 + 0.9*sin(9*x)", "problem.area=x", "problem.area=x^2",
                            "problem.geometry=axisymmetric; grid.nx=3; grid.ny=12"};
    const Catalog catalog = scheme_catalog();
    for (int i = 0; i < catalog.count * COUNT(shapes); i++) {
        Flow *flow = flow_with((Execution){.threads = 1},
                               STILL_GAS WALLS_X
                               "grid.nx=50; "
                               "time.end=0.3; state.gas.density=1.3; state.gas.pressure=0.7; "
                               "scheme.name=%s; %s",
                               catalog.schemes[i / COUNT(shapes)].name, shapes[i % COUNT(shapes)]);
        const double energy = flow_state(flow, 0, 0).q[ENERGY];
        flow_finish(flow);
        const Field *cells = &flow->solver.solution.cells;
        bool rests = true;
        for (int64_t cell = 0; cell < box_cells(field_box(cells)); cell++) {
            const State u = field_get(cells, cell % cells->columns, cell / cells->columns);
            rests &= u.q[DENSITY] == 1.3 && u.q[MOMENTUM_X] == 0 && u.q[MOMENTUM_Y] == 0 &&
                     u.q[ENERGY] == energy;
        }
        cr_assert(rests, "%s, %s", flow->input.problem.scheme->name, shapes[i % COUNT(shapes)]);
        flow_free(flow);
    }
}

// Of the mass flow ρuA = 3 and the total enthalpy 3.5 + 4.5, in a supersonic diffuser. The last
// three cells feel the outflow boundary, whose zero gradient is first order.
static double steady_error(int cells) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=%d; time.end=3; problem.area=1 + x^2; "
                                     "state.gas.velocity_x=3; boundary.left=gas",
                           cells);
    flow_finish(flow);
    double sum = 0;
    for (int i = 0; i < cells - 3; i++) {
        const Gas gas = flow_gas(flow, i, 0);
        const double x = flow_centre(flow, AXIS_X, i), u = gas.velocity_x;
        sum += fabs(gas.density * u * (1 + x * x) / 3 - 1) +
               fabs((3.5 * gas.pressure / gas.density + 0.5 * u * u) / 8 - 1);
    }
    flow_free(flow);
    return sum / cells;
}

Test(area_source, steady_flow_has_one_mass_flow_and_total_enthalpy_to_second_order) {
    const double coarse = steady_error(50), fine = steady_error(100);
    cr_assert(coarse < 1.0 / (50 * 50) && log2(coarse / fine) > 1.9, "%g, %g", coarse, fine);
}

// The velocity (x, y)/(1 + t) about the axis is a uniform spherical expansion.
static double expanded_density(double x, double y, double t) {
    (void)x, (void)y;
    return pow(1 + t, -3);
}

Test(area_source, an_axisymmetric_expansion_is_second_order) {
    double errors[2];
    for (int i = 0; i < 2; i++) {
        Flow *flow =
            flow_from(STILL_GAS "grid.nx=%d; grid.ny=%d; problem.geometry=axisymmetric; "
                                "time.end=0.5; state.gas.density=(1 + t)^-3; "
                                "state.gas.velocity_x=x/(1 + t); state.gas.velocity_y=y/(1 + t); "
                                "state.gas.pressure=0.1*(1 + t)^(-3*gamma); boundary.left=wall; "
                                "boundary.right=gas; boundary.top=gas",
                      32 << i, 32 << i);
        flow_finish(flow);
        errors[i] = flow_density_error(flow, expanded_density);
        flow_free(flow);
    }
    cr_assert_gt(log2(errors[0] / errors[1]), 1.7, "%g, %g", errors[0], errors[1]);
}

Test(area_source, a_vacuum_at_the_centre_stays_positive_and_conserves) {
    Flow *flow = flow_from(STILL_GAS WALLS_X "grid.nx=60; time.end=0.1; problem.area=x^2; "
                                             "state.gas.velocity_x=4; state.gas.pressure=1e-3");
    const Diagnostics first = solver_diagnostics(&flow->solver);
    flow_finish(flow);
    const Diagnostics last = solver_diagnostics(&flow->solver);
    cr_assert_gt(flow_clock(flow).retried_steps, 0);
    cr_assert(last.least_density > 0 && last.least_pressure > 0);
    assert_relative(last.totals[DENSITY], 1.0 / 3, 1e-12);
    assert_relative(last.totals[ENERGY], first.totals[ENERGY], 1e-12);
    flow_free(flow);
}

Test(area_source, an_area_that_is_not_positive_is_refused) {
    Flow *flow = flow_try(ONE_THREAD, STILL_GAS "grid.nx=10; problem.area=0.5 - x");
    assert_refused(flow->has_started, flow->error, "x = 0.5");
    flow_free(flow);
}

// The units of single precision, and the data that floats cannot hold.

#include "split2d/precision.h"
#include "support/flows.h"
#include "unit/core/checks.h"

#define FLOATS STILL_GAS SINGLE "grid.nx=50; "

Test(precision, the_units_are_powers_of_two_that_bring_the_data_near_one) {
    Flow *flow = flow_from(FLOATS "state.gas.density=1e-45*(1 + x); state.gas.pressure=1e-29");
    const Solution *solution = &flow->solver.solution;
    int exponent;
    cr_assert_eq(frexp(sqrt(solution->units.density), &exponent), 0.5);
    cr_assert_eq(frexp(solution->units.speed, &exponent), 0.5);
    assert_near(log2f(field_single_row(&solution->cells, 0, DENSITY)[25]), 0, 4);
    assert_near(log2f(field_single_row(&solution->cells, 0, ENERGY)[25]), 0, 4);
    assert_relative(flow_gas(flow, 25, 0).density, 1.51e-45, 0x1p-24);
    flow_free(flow);
}

Test(precision, a_change_of_units_changes_no_digit) {
    Flow *flows[2];
    for (int i = 0; i < 2; i++) {
        flows[i] =
            flow_from(FLOATS "constants.r=2^%d; constants.c=2^%d; time.end=0.2/c; "
                             "state.gas.density=x < 0.5 ? r : r/8; problem.gravity_x=-x*c^2; "
                             "state.gas.pressure=(x < 0.5 ? r : r/8)*c^2; boundary.left=gas; "
                             "initial.sampling=center",
                      140 * i, -60 * i);
        flow_finish(flows[i]);
    }
    for (int i = 0; i < 50; i++) {
        cr_assert_eq(ldexp(flow_gas(flows[1], i, 0).density, -140),
                     flow_gas(flows[0], i, 0).density);
    }
    flow_free(flows[0]);
    flow_free(flows[1]);
}

Test(precision, too_wide_a_range_or_too_little_heat_is_refused) {
    const char *cases[][2] = {
        {"state.gas.density=x < 0.5 ? 1 : 1e-30", "a factor 1.0e+30"},
        {"state.gas.velocity_x=1; state.gas.pressure=1e-9", "only 5.0e-09 of the energy"}};
    for (int i = 0; i < COUNT(cases); i++) {
        Flow *flow = flow_try(ONE_THREAD, FLOATS "%s", cases[i][0]);
        assert_refused(flow->has_started, flow->error, cases[i][1]);
        assert_contains(flow->error.message, "scheme.precision = double");
        flow_free(flow);
    }
}

Test(precision, faint_initial_data_are_warned_of) {
    const double amplitudes[] = {0, 1e-6, 1e-3};
    for (int i = 0; i < COUNT(amplitudes); i++) {
        Flow *flow = flow_from(FLOATS "state.gas.pressure=1 + %g*sin(9*x)", amplitudes[i]);
        cr_assert_eq(flow_warnings(flow, WARNING_single_precision_faint_initial), i == 1);
        cr_assert_eq(is_nearly_uniform(&flow->solver.solution.cells), i < 2);
        flow_free(flow);
    }
}

// A float's last digit is up to 1.2e-7 of it.
Test(precision, a_faint_wave_from_a_boundary_is_warned_of) {
    const struct {
        const char *density, *pressure;
        bool is_faint;
    } cases[] = {{"1", "1 + 2e-7*sin(30*t)", true},
                 {"1", "1 + 1e-9*sin(30*t)", true},
                 {"1", "1 + 2e-7", true},
                 {"1 + x", "1 + 2e-7*sin(30*t)", true},
                 {"1", "inside_pressure + 2e-7*sin(30*t)", true},
                 {"1", "1 + 1e-3*sin(30*t)", false},
                 {"1", "1 + t^9", false},
                 {"1", "1", false},
                 {"1 + x", "1 + 2e-7", false}};
    for (int i = 0; i < 2 * COUNT(cases); i++) {
        Flow *flow =
            flow_from(STILL_GAS "grid.nx=50; time.end=0.5; state.gas.density=%s; "
                                "state.in.density=1; state.in.pressure=%s; boundary.left=in; %s",
                      cases[i / 2].density, cases[i / 2].pressure, i % 2 ? SINGLE : "");
        flow_finish(flow);
        const int expected = i % 2 && cases[i / 2].is_faint;
        cr_assert_eq(flow_warnings(flow, WARNING_single_precision_faint_boundary), expected);
        cr_assert_eq(flow->input.warnings.count, expected);
        flow_free(flow);
    }
}

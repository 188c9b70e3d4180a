// The fields of output.fields, from their names to their values.
#include "io/output/derived.h"
#include "support/flows.h"
#include "unit/core/checks.h"

static double value_of(const Flow *flow, DerivedField field, int64_t column) {
    const Derived derived =
        derived_prepare(&flow->input.problem, &flow->solver.solution, field, (State){{1, 0, 0, 3}});
    double value;
    derived_values(&derived, cell_box(column, 1), &value);
    return value;
}

Test(derived, the_list_takes_any_order_and_case) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=4; output.fields=Schlieren mach,mach");
    const bool *wanted = flow->input.output.derived;
    cr_assert(wanted[DERIVED_MACH] && wanted[DERIVED_SCHLIEREN] && !wanted[DERIVED_TEMPERATURE]);
    flow_free(flow);
}

// The last of the five columns is solid. The density's slope is 2x between its neighbours, and 6
// from the last two fluid cells.
Test(derived, each_has_its_value_in_the_fluid_and_in_a_solid) {
    Flow *flow = flow_from(STILL_GAS
                           "grid.nx=5; grid.ny=3; grid.xmax=5; grid.ymax=3; problem.gas_constant=2;"
                           "initial.sampling=center; solid.where=x > 4; state.gas.density=x*x;"
                           "state.gas.velocity_x=2*y; state.gas.velocity_y=-8*x/3");
    assert_near(value_of(flow, DERIVED_MACH, 1), 5 / sqrt(1.4 / 2.25), 1e-12);
    assert_near(value_of(flow, DERIVED_TEMPERATURE, 1), 1 / 4.5, 1e-13);
    assert_near(value_of(flow, DERIVED_VORTICITY, 3), -8.0 / 3 - 2, 1e-13);
    assert_relative(value_of(flow, DERIVED_SCHLIEREN, 1), exp(-25 * 3.0 / 6), 1e-13);
    for (DerivedField field = 0; field < DERIVED_COUNT; field++) {
        cr_assert_eq(value_of(flow, field, 4), ((double[]){0, 1.5, 0, 1})[field]);
    }
    flow_free(flow);
}

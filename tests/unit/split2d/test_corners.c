// Where the corner fix acts, and what it keeps.
#include <criterion/criterion.h>

#include "split2d/corners/corners.h"
#include "support/flows.h"

#define STREAM                                                                                     \
    STILL_GAS "grid.nx=30; grid.ny=30; state.gas.density=1.4; state.gas.velocity_x=2;"             \
              "boundary.left=gas;"

// Those within six cells.
static int64_t cells_near_corners(const char *settings) {
    Flow *flow = flow_from(STREAM "%s", settings);
    const Corners *corners = flow->solver.physics.states[MODULE_corners];
    int64_t count = 0;
    for (int64_t i = 0; i < corners->cells.count; i++) {
        cr_assert_lt(corners->cells.items[i].distance, FARTHEST_REACH);
        count += corners->cells.items[i].distance < 6;
    }
    flow_free(flow);
    return count;
}

// A circle of radius 6 round a node holds 112 centres.
Test(corners, a_right_angle_has_three_quarters_of_a_circle_of_cells) {
    cr_assert_eq(cells_near_corners("solid.where=x < 0.5 && y < 0.5"), 84);
    cr_assert_gt(cells_near_corners("solid.where=x < 0.51 && y < 0.51"), 84);
}

Test(corners, curves_staircases_and_concave_corners_have_none) {
    cr_assert_eq(cells_near_corners("solid.where=(x - 0.5)^2 + (y - 0.5)^2 < 0.01"), 0);
    cr_assert_eq(cells_near_corners("solid.where=y < 0.5*x; solid.walls=steps"), 0);
    cr_assert_eq(cells_near_corners("solid.where=x < 0.51 || y < 0.51"), 0);
}

// On the wall, 14 cells behind a turn of 15°.
static double mach_behind_corner(const char *fix) {
    Flow *flow = flow_from(
        STREAM "solid.where=y < 0.5 - max(0, x - 0.3)*tan(pi/12); solid.corner_fix=%s", fix);
    flow_steps(flow, 80);
    const double mach = gas_mach(flow_gas(flow, 22, 11), flow->input.problem.eos);
    flow_free(flow);
    return mach;
}

Test(corners, an_expansion_reaches_the_mach_number_of_prandtl_and_meyer) {
    const double error = fabs(mach_behind_corner("on") / 2.598 - 1);
    cr_assert_lt(error, 0.03);
    cr_assert_lt(error, fabs(mach_behind_corner("off") / 2.598 - 1));
}

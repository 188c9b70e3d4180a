// Interval arithmetic gives the tightest bounds of each operation, and reports its jumps.
#include "checks.h"
#include "core/interval.h"

enum { USES_BOTH = USES_X | USES_Y };

static Interval x_in(double low, double high) {
    return interval_of(low, high, USES_X);
}

static Interval y_in(double low, double high) {
    return interval_of(low, high, USES_Y);
}

#define assert_bounds(interval, least, greatest, jumping)                                          \
    do {                                                                                           \
        const Interval found = (interval);                                                         \
        cr_assert(found.low == (least) && found.high == (greatest) && found.jumps == (jumping),    \
                  "%s is [%g, %g] with jumps %u", #interval, found.low, found.high, found.jumps);  \
    } while (0)

Test(interval, arithmetic) {
    assert_bounds(interval_add(x_in(1, 2), y_in(-5, 3)), -4, 5, 0);
    assert_bounds(interval_subtract(x_in(1, 2), y_in(-5, 3)), -2, 7, 0);
    assert_bounds(interval_multiply(x_in(-1, 2), y_in(-5, 3)), -10, 6, 0);
    assert_bounds(interval_multiply(x_in(1, INFINITY), interval_point(0)), 0, 0, 0);
    assert_bounds(interval_divide(x_in(-1, 2), y_in(-4, -2)), -1, 0.5, 0);
    assert_bounds(interval_min(x_in(1, 4), y_in(2, 3)), 1, 3, 0);
    assert_bounds(interval_max(x_in(1, 4), y_in(2, 3)), 2, 4, 0);
    assert_bounds(interval_hull(x_in(1, 2), y_in(4, 5)), 1, 5, 0);
}

Test(interval, a_result_varies_with_the_operands_that_affect_it) {
    cr_assert_eq(interval_add(x_in(1, 2), y_in(1, 2)).varies, USES_X | USES_Y);
    cr_assert_eq(interval_min(x_in(1, 2), y_in(3, 4)).varies, USES_X);
    cr_assert_eq(interval_max(x_in(1, 2), y_in(3, 4)).varies, USES_Y);
    cr_assert_eq(interval_multiply(x_in(1, 2), y_in(0, 0)).varies, 0);
}

Test(interval, powers) {
    assert_bounds(interval_power(x_in(-2, 3), interval_point(2)), 0, 9, 0);
    assert_bounds(interval_power(x_in(-2, 3), interval_point(3)), -8, 27, 0);
    assert_bounds(interval_power(x_in(-3, 2), interval_point(4)), 0, 81, 0);
    assert_bounds(interval_power(x_in(-4, -2), interval_point(-2)), 0.0625, 0.25, 0);
    assert_bounds(interval_power(x_in(0.25, 4), y_in(-1, 0.5)), 0.25, 4, 0);
}

Test(interval, a_pole_or_a_possible_nan_has_no_bounds_and_gets_none_later) {
    const Interval unbounded[] = {interval_divide(x_in(1, 2), y_in(-1, 1)),
                                  interval_power(x_in(-1, 1), interval_point(-1)),
                                  interval_power(x_in(-1, 1), interval_point(0.5)),
                                  interval_apply(log, SHAPE_MONOTONE, x_in(-1, 1)),
                                  interval_apply(tan, SHAPE_TANGENT, x_in(1, 2))};
    for (int i = 0; i < COUNT(unbounded); i++) {
        assert_bounds(unbounded[i], -INFINITY, INFINITY, 0);
        assert_bounds(interval_multiply(unbounded[i], interval_point(0)), -INFINITY, INFINITY, 0);
        assert_bounds(interval_apply(sin, SHAPE_SINE, unbounded[i]), -INFINITY, INFINITY, 0);
    }
}

Test(interval, functions_reach_the_extrema_between_the_ends) {
    assert_bounds(interval_apply(sqrt, SHAPE_MONOTONE, x_in(4, 9)), 2, 3, 0);
    assert_bounds(interval_apply(fabs, SHAPE_EVEN, x_in(-3, 2)), 0, 3, 0);
    assert_bounds(interval_apply(sin, SHAPE_SINE, x_in(0, 3)), 0, 1, 0);
    assert_bounds(interval_apply(sin, SHAPE_SINE, x_in(-3, 0)), -1, 0, 0);
    assert_bounds(interval_apply(cos, SHAPE_COSINE, x_in(3, 7)), -1, 1, 0);
    assert_near(interval_apply(cos, SHAPE_COSINE, x_in(1, 2)).high, cos(1), 1e-15);
    assert_near(interval_apply(tan, SHAPE_TANGENT, x_in(2, 4)).low, tan(2), 1e-15);
}

Test(interval, floor_mod_and_atan2_jump_only_across_their_discontinuities) {
    assert_bounds(interval_apply(floor, SHAPE_STAIRS, x_in(1.2, 1.8)), 1, 1, 0);
    assert_bounds(interval_apply(floor, SHAPE_STAIRS, x_in(1.2, 2.8)), 1, 2, USES_X);
    assert_bounds(interval_modulo(x_in(7, 8), interval_point(3)), 1, 2, 0);
    assert_bounds(interval_modulo(x_in(5, 7), interval_point(3)), 0, 3, USES_X);
    assert_bounds(interval_modulo(x_in(5, 7), interval_point(-3)), -3, 0, USES_X);
    assert_bounds(interval_atan2(y_in(-1, 1), x_in(1, 2)), -M_PI_4, M_PI_4, 0);
    assert_bounds(interval_atan2(y_in(-1, 1), x_in(-2, -1)), -M_PI, M_PI, USES_Y);
    assert_bounds(interval_atan2(y_in(-1, 1), x_in(-1, 1)), -M_PI, M_PI, USES_BOTH);
}

Test(interval, a_condition_is_true_false_or_a_jump) {
    assert_bounds(interval_less(x_in(1, 2), y_in(3, 4)), 1, 1, 0);
    assert_bounds(interval_less(x_in(3, 4), y_in(1, 3)), 0, 0, 0);
    assert_bounds(interval_less(x_in(1, 3), y_in(3, 4)), 0, 1, USES_BOTH);
    assert_bounds(interval_equal(interval_point(2), interval_point(2)), 1, 1, 0);
    assert_bounds(interval_equal(x_in(1, 3), interval_point(2)), 0, 1, USES_X);
    assert_bounds(interval_not(x_in(1, 3)), 0, 0, 0);
    assert_bounds(interval_and(x_in(-1, 1), interval_point(0)), 0, 0, 0);
    assert_bounds(interval_and(x_in(-1, 1), y_in(2, 3)), 0, 1, USES_X);
}

Test(interval, a_switch_in_time_alone_happens_everywhere_at_once) {
    const Interval time = interval_of(0, 1, USES_TIME);
    assert_bounds(interval_less(time, interval_point(0.5)), 0, 1, USES_TIME | JUMPS_AT_ONCE);
    assert_bounds(interval_less(time, x_in(0, 1)), 0, 1, USES_TIME | USES_X);
}

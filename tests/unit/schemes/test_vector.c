// Each instruction set's operations against plain C, on the values where they tend to differ.
#include <criterion/criterion.h>
#include <math.h>

#include "core/vector/vector.h"
#include "support/this_build.h"

TestSuite(vector, .init = require_this_cpu);

static bool identical(double a, double b) {
    return (isnan(a) && isnan(b)) || (a == b && signbit(a) == signbit(b));
}

Test(vector, operations_match_plain_c) {
    static const Real values[] = {0.0, -0.0, 1, -1, 2.5, 4 * REAL_MIN, INFINITY, -INFINITY, NAN};
    const int count = sizeof values / sizeof values[0];
    for (int pair = 0; pair < count * count; pair++) {
        const int lane = pair % LANES;
        const Real x = values[pair / count], y = values[pair % count];
        Vector a = splat(7), b = splat(7);
        a[lane] = x;
        b[lane] = y;
        cr_assert(identical(splat(x)[lane], x));
        cr_assert(identical(min(a, b)[lane], x < y ? x : y));
        cr_assert(identical(max(a, b)[lane], x > y ? x : y));
        cr_assert(identical(magnitude(a)[lane], fabs(x)));
        cr_assert(identical(root(a)[lane], (Real)sqrt((double)x)));
        cr_assert(identical(choose(equal(a, b), a, b)[lane], x == y ? x : y));
        cr_assert_eq(mask_lanes(less(a, b)), (unsigned)(x < y) << lane);
        cr_assert_eq(any_bit((Bits)a ^ (Bits)b), pair / count != pair % count);
    }
}

Test(vector, masks_convert_to_lanes_and_back) {
    for (unsigned lanes = 0; lanes <= ALL_LANES; lanes++) {
        cr_assert_eq(mask_lanes(mask_from_lanes(lanes)), lanes);
        cr_assert_eq(mask_lanes(~mask_from_lanes(lanes)), ALL_LANES - lanes);
    }
}

Test(vector, transpose) {
    Vector block[LANES] = {0};
    for (int i = 0; i < LANES * LANES; i++) {
        block[i / LANES][i % LANES] = i;
    }
    transpose(block);
    for (int i = 0; i < LANES * LANES; i++) {
        cr_assert_eq(block[i % LANES][i / LANES], i);
    }
}

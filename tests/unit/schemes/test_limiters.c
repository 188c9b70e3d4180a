// The slope limiters against their definitions, φ(r) in Sweby (1984).
#include "schemes/central_slopes.h"
#include "support/lines.h"

TestSuite(limiters, .init = require_this_cpu);

static Vector slope(Limiter limiter, double a, double b) {
    return limited_slopes(limiter, uniform_state(a), uniform_state(b)).q[COMPONENTS - 1];
}

Test(limiters, give_the_values_of_their_definitions) {
    // r, then φ(r) for minmod, MC, van Leer, superbee and no limiter.
    static const double table[][6] = {
        {-2, 0, 0, 0, 0, -0.5},         {-1, 0, 0, 0, 0, 0},
        {0, 0, 0, 0, 0, 0.5},           {0.25, 0.25, 0.5, 0.4, 0.5, 0.625},
        {0.6, 0.6, 0.8, 0.75, 1, 0.8},  {1, 1, 1, 1, 1, 1},
        {1.5, 1, 1.25, 1.2, 1.5, 1.25}, {4, 1, 2, 1.6, 2, 2.5}};
    for (size_t row = 0; row < sizeof table / sizeof table[0]; row++) {
        const double r = table[row][0];
        const Primitive w[3] = {uniform_state(-r), uniform_state(0), uniform_state(1)};
        for (Limiter limiter = LIMITER_MINMOD; limiter <= LIMITER_NONE; limiter++) {
            EXPECT_NEAR(slope(limiter, r, 1), table[row][1 + limiter]);
            EXPECT_STATE(half_slopes(limiter, w), uniform_state(table[row][1 + limiter] / 2),
                         ROUNDING);
        }
    }
}

Test(limiters, are_symmetric_and_odd_bit_for_bit) {
    for (Limiter limiter = LIMITER_MINMOD; limiter <= LIMITER_NONE; limiter++) {
        for (int i = -20; i <= 40; i++) {
            const Vector phi = slope(limiter, 0.07 * i, 0.9);
            cr_assert(all(equal(slope(limiter, 0.9, 0.07 * i), phi) &
                          equal(slope(limiter, -0.07 * i, -0.9), -phi)));
        }
    }
}

Test(limiters, lie_in_swebys_second_order_tvd_region) {
    for (Limiter limiter = LIMITER_MINMOD; limiter < LIMITER_NONE; limiter++) {
        for (int i = 0; i <= 160; i++) {
            const double r = i / 32.0, phi = slope(limiter, r, 1)[0];
            cr_assert(phi >= fmin(r, 1) && phi <= fmax(fmin(2 * r, 1), fmin(r, 2)),
                      "limiter %d, r = %g", limiter, r);
        }
    }
}

Test(limiters, neither_underflow_nor_divide_by_zero) {
    const Real tiny = 64 * REAL_MIN;
    EXPECT_NEAR(slope(LIMITER_VANLEER, tiny, 3 * tiny) / tiny, 1.5);
    EXPECT_NEAR(slope(LIMITER_VANLEER, 0, 0), 0);
    EXPECT_NEAR(harten_switch(splat(0), splat(0)), 0);
}

Test(limiters, generalised_minmod_takes_the_least_of_its_three_arguments) {
    EXPECT_NEAR(generalised_minmod(1, splat(1), splat(4)), 1);
    EXPECT_NEAR(generalised_minmod(1.5, splat(-4), splat(-1)), -1.5);
    EXPECT_NEAR(generalised_minmod(2, splat(1), splat(2)), 1.5);
    EXPECT_NEAR(generalised_minmod(2, splat(-1), splat(2)), 0);
}

Test(limiters, hartens_switch_is_zero_on_a_line_and_one_at_a_jump_or_an_extremum) {
    EXPECT_NEAR(harten_switch(splat(3), splat(3)), 0);
    EXPECT_NEAR(harten_switch(splat(1), splat(3)), 0.5);
    EXPECT_NEAR(harten_switch(splat(0), splat(-3)), 1);
    EXPECT_NEAR(harten_switch(splat(2), splat(-3)), 1);
}

// The cells hold 9 + x²/8, with x = -2.25, -1.25, ... So the third has the least value.
Test(limiters, uno_slopes_are_exact_on_a_parabola_where_minmod_clips_its_extremum) {
    static TestLine test;
    static Conserved slopes[LINE_CAPACITY], flux_slopes[LINE_CAPACITY];
    open_line(&test, nonlinear_law, 0.1, 5);
    for (int j = 0; j < LINE_CAPACITY; j++) {
        const double x = j - LINE_HALO - 2.25;
        test.cells[j] = uniform_state(9 + x * x / 8);
    }
    central_slopes(&test.line, (SlopeRule){1, true, 0.1}, test.cells, test.line.span, slopes,
                   flux_slopes);
    for (int i = 0; i < 5; i++) {
        EXPECT_STATE(slopes[LINE_HALO + i], uniform_state((i - 2.25) / 4), ROUNDING);
    }
    central_slopes(&test.line, (SlopeRule){1, false, 0.1}, test.cells, test.line.span, slopes,
                   flux_slopes);
    EXPECT_STATE(slopes[LINE_HALO + 2], uniform_state(0), 0);
    EXPECT_STATE(slopes[LINE_HALO + 3], uniform_state(0.25 / 4), ROUNDING);
}

#ifdef LAW_SCALAR

// Nessyahu and Tadmor 3.25b, for Burgers' equation: the factor is 1 - λΔu, and at least zero.
Test(limiters, the_entropy_limiter_flattens_only_expansions) {
    static TestLine test;
    static Conserved slopes[LINE_CAPACITY], flux_slopes[LINE_CAPACITY];
    static const double rises[][2] = {{1, 0.75}, {8, 0}, {-1, -1}};
    open_line(&test, nonlinear_law, 0.25, 1);
    test.options.entropy_limiter = true;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < LINE_CAPACITY; j++) {
            test.cells[j] = uniform_state(rises[i][0] * j);
        }
        central_slopes(&test.line, (SlopeRule){1, false, 0.25}, test.cells, test.line.span, slopes,
                       flux_slopes);
        EXPECT_NEAR(slopes[LINE_HALO].q[0], rises[i][1]);
    }
}

#endif

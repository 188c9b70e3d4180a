// A scheme of order p advects a monotone polynomial of degree p exactly, and none of a higher
// degree. In a gas the polynomial is the density of a contact wave.
#include "support/lines.h"

TestSuite(polynomials, .init = require_this_cpu);

enum { CELLS = 4 };

// The average of ξ^degree over the cell centred on x. Over the stencil ξ lies between 0.3 and 1.8.
static Conserved cell_average(int degree, double x, double speed) {
    const double width = 1.0 / 32, centre = 1 + (x - LINE_HALO) * width;
    const double average =
        (pow(centre + width / 2, degree + 1) - pow(centre - width / 2, degree + 1)) /
        ((degree + 1) * width);
    return conserved_of(average, speed, 0.5, 0.25);
}

static double error_of(const char *scheme, SchemeOptions options, int degree, double speed) {
    static TestLine test;
    const double lambda = 0.2;
    open_line(&test, (Law){.gamma = 1.4, .speed = speed}, lambda, CELLS);
    test.options = options;
    for (int j = 0; j < LINE_CAPACITY; j++) {
        test.cells[j] = cell_average(degree, j, speed);
    }
    kernel_of(scheme_named(scheme))(&test.line);
    double error = 0;
    for (int i = 0; i < CELLS * COMPONENTS; i++) {
        const int j = LINE_HALO + i / COMPONENTS;
        const Conserved exact = cell_average(degree, j - lambda * speed, speed);
        error += fabs((double)subtract(test.updated[j], exact).q[i % COMPONENTS][LANES - 1]);
    }
    return error / (CELLS * COMPONENTS);
}

Test(polynomials, are_advected_exactly_up_to_the_order_of_the_scheme) {
    static const struct {
        const char *scheme;
        SchemeOptions options;
        int degree;
    } cases[] = {
        {"roe", {0}, 1},
        {"lxf", {0}, 1},
        {"lxf", {.staggered = true}, 1},
        {"lw", {0}, 2},
        {"hancock", {.limiter = LIMITER_MC}, 2},
        {"ult1", {0}, 2},
        {"ult2", {0}, 2},
        {"ord", {.alpha = 1}, 2},
        {"stg", {.alpha = 1}, 2},
        {"stg", {.alpha = 1, .slopes = SLOPES_CHARACTERISTIC, .flux_slope = FLUX_SLOPE_LIMITED}, 2},
        {"stg2", {.alpha = 2, .flux_slope = FLUX_SLOPE_LIMITED}, 2},
        {"stgu", {.alpha = 1, .slopes = SLOPES_CONTACT}, 2},
        {"stgc", {0}, 2},
        {"mnt", {.weighting = WEIGHTING_NONE}, 2},
        {"mnt", {.weighting = WEIGHTING_NONE, .linearised = true}, 2},
        {"muscl", {.kappa = -1}, 2},
        {"muscl", {.kappa = 1.0 / 3}, 3},
        {"osher_chakravarthy", {.kappa = 0}, 2},
        {"osher_chakravarthy", {.kappa = 1.0 / 3}, 3},
        {"ppm", {.steepening = true}, 3},
        {"tven2", {.q = 2, .eno = ENO_THIRD}, 3},
        {"tven4", {.q = 2}, 3}, // RK3 sets the limit
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        for (int speed = -1; speed <= 1; speed += 2) {
            const double exact =
                error_of(cases[i].scheme, cases[i].options, cases[i].degree, speed);
            cr_expect_lt(exact, ROUNDING, "case %zu, %s: %g", i, cases[i].scheme, exact);
#ifndef REAL_SINGLE // whose rounding would hide the truncation error
            cr_expect_gt(error_of(cases[i].scheme, cases[i].options, cases[i].degree + 1, speed),
                         1e-11, "case %zu, %s", i, cases[i].scheme);
#endif
        }
    }
}

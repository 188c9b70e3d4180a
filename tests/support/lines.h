// For tests that call the kernels and their parts directly.
#pragma once

#include "schemes/line.h"
#include "support/this_build.h"

// Relative to the larger of 1 and the expected value.
#define ROUNDING BY_PRECISION(1e-14, 5e-6)

#define EXPECT_NEAR(actual, expected)                                                              \
    expect_lanes(actual, splat(expected), ROUNDING, #actual, __LINE__)
#define EXPECT_STATE(actual, expected, tolerance)                                                  \
    expect_state(actual, expected, tolerance, #actual, __LINE__)

static inline void expect_lanes(Vector actual, Vector expected, double tolerance, const char *what,
                                int source_line) {
    int lane = 0;
    while (lane < LANES - 1 && fabs((double)actual[lane] - expected[lane]) <=
                                   tolerance * fmax(1, fabs((double)expected[lane]))) {
        lane++;
    }
    const double got = actual[lane], wanted = expected[lane];
    cr_expect_leq(fabs(got - wanted), tolerance * fmax(1, fabs(wanted)),
                  "line %d: %s is %.17g in lane %d, not %.17g", source_line, what, got, lane,
                  wanted);
}

static inline void expect_state(Conserved actual, Conserved expected, double tolerance,
                                const char *what, int source_line) {
    for (int k = 0; k < COMPONENTS; k++) {
        expect_lanes(actual.q[k], expected.q[k], tolerance, what, source_line);
    }
}

// The same in every lane. A scalar law takes the first value.
static inline Conserved state_of(double a, double b, double c, double d) {
    const double values[] = {a, b, c, d};
    Conserved state;
    for (int k = 0; k < COMPONENTS; k++) {
        state.q[k] = splat(values[k]);
    }
    return state;
}

// Air in the builds for a gas, and Burgers' equation in those for a scalar.
static const Law nonlinear_law = {.gamma = 1.4, .curvature = 1};

static inline Conserved conserved_of(double density, double normal, double transverse,
                                     double pressure) {
    return to_conserved(nonlinear_law, state_of(density, normal, transverse, pressure));
}

static inline const Scheme *scheme_named(const char *name) {
    const Scheme *scheme = scheme_catalog().schemes;
    while (strcmp(scheme->name, name) != 0) {
        scheme++;
    }
    return scheme;
}

// A line with its arrays.
typedef struct {
    Conserved cells[LINE_CAPACITY], updated[LINE_CAPACITY];
    Lanes along_shock[LINE_CAPACITY];
    Repairs repairs;
    SchemeOptions options;
    Line line;
} TestLine;

// Half of it is taken already, so every kernel that a test runs is shown to leave that much for
// the layers round it. An overflow crashes the test.
static inline Scratch *half_scratch(void) {
    static Scratch scratch;
    scratch.used = SCRATCH_BYTES / 2;
    return &scratch;
}

static inline void open_line(TestLine *test, Law law, double lambda, int cells) {
    *test = (TestLine){.line = {.cells = test->cells,
                                .updated = test->updated,
                                .span = {LINE_HALO, LINE_HALO + cells},
                                .law = law,
                                .lambda = lambda,
                                .options = &test->options,
                                .along_shock = test->along_shock,
                                .repairs = &test->repairs,
                                .scratch = half_scratch()}};
}

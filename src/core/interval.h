// Interval arithmetic: what values a formula can take over a whole region, and whether it jumps
// there. Nothing is rounded outwards, so callers leave a margin where a tie would matter.
#pragma once

#include <math.h>
#include <stdbool.h>

// What a formula depends on, as bits.
enum { USES_X = 1, USES_Y = 2, USES_TIME = 4, USES_INSIDE = 8 };
// A jump that depends on time alone, and so happens everywhere at once.
enum { JUMPS_AT_ONCE = 16 };

typedef struct {
    double low, high;
    unsigned varies; // with these variables
    unsigned jumps;  // the variables of any jumps that it may have
} Interval;

static inline Interval interval_point(double value) {
    return (Interval){value, value};
}

// The values of one variable.
static inline Interval interval_of(double low, double high, unsigned variable) {
    return (Interval){low, high, low == high ? 0 : variable};
}

static inline bool interval_is_point(Interval a) {
    return a.low == a.high;
}

static inline double interval_width(Interval a) {
    return a.high - a.low;
}

static inline double interval_magnitude(Interval a) {
    return fmax(fabs(a.low), fabs(a.high));
}

static inline bool interval_may_be_zero(Interval a) {
    return a.low <= 0 && a.high >= 0;
}

static inline bool interval_is_zero(Interval a) {
    return a.low == 0 && a.high == 0;
}

// The least interval that holds both.
Interval interval_hull(Interval a, Interval b);
// The same values, with a jump wherever `cause` passes a threshold.
Interval interval_switched(Interval a, Interval cause);

Interval interval_add(Interval a, Interval b);
Interval interval_subtract(Interval a, Interval b);
Interval interval_multiply(Interval a, Interval b);
Interval interval_divide(Interval a, Interval b);
Interval interval_power(Interval base, Interval exponent);
Interval interval_modulo(Interval a, Interval period);
Interval interval_atan2(Interval y, Interval x);
Interval interval_min(Interval a, Interval b);
Interval interval_max(Interval a, Interval b);

// These give 0, 1, or both.
Interval interval_less(Interval a, Interval b);
Interval interval_equal(Interval a, Interval b);
Interval interval_not(Interval a);
Interval interval_and(Interval a, Interval b);

// The shape of a function of one argument, which tells where its extrema and jumps are.
typedef enum {
    SHAPE_MONOTONE,
    SHAPE_STAIRS, // monotone, by jumps
    SHAPE_EVEN,   // and rising from zero on
    SHAPE_SINE,
    SHAPE_COSINE,
    SHAPE_TANGENT
} Shape;

Interval interval_apply(double (*function)(double), Shape shape, Interval a);

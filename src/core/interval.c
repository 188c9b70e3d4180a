#include "core/interval.h"

// The values between two results of an operation on a and b. NaN stands for any value.
static Interval spanning(double one, double other, Interval a, Interval b) {
    if (one == other) {
        return interval_point(one);
    }
    const bool known = !isnan(one) && !isnan(other);
    const double low = one < other ? one : other, high = one < other ? other : one;
    return (Interval){known ? low : -INFINITY, known ? high : INFINITY, a.varies | b.varies,
                      a.jumps | b.jumps};
}

// Such a value may be NaN, so no later operation may give it finite bounds.
static bool is_unknown(Interval a) {
    return a.low == -INFINITY && a.high == INFINITY;
}

Interval interval_hull(Interval a, Interval b) {
    return spanning(a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high, a, b);
}

Interval interval_switched(Interval a, Interval cause) {
    if (!interval_is_point(a)) {
        a.varies |= cause.varies;
        a.jumps |= cause.jumps | cause.varies | (cause.varies == USES_TIME ? JUMPS_AT_ONCE : 0);
    }
    return a;
}

Interval interval_add(Interval a, Interval b) {
    return spanning(a.low + b.low, a.high + b.high, a, b);
}

Interval interval_subtract(Interval a, Interval b) {
    return spanning(a.low - b.high, a.high - b.low, a, b);
}

// For an operation that is monotone in each argument.
static inline Interval over_corners(double (*operation)(double, double), Interval a, Interval b) {
    if (is_unknown(a) || is_unknown(b)) {
        return spanning(NAN, NAN, a, b);
    }
    const Interval first = spanning(operation(a.low, b.low), operation(a.high, b.low), a, b);
    if (interval_is_point(b)) {
        return first;
    }
    const Interval both =
        interval_hull(first, spanning(operation(a.low, b.high), operation(a.high, b.high), a, b));
    return spanning(both.low, both.high, a, b);
}

// An infinite bound is never reached, so zero times it is zero.
static double product(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
}

static double quotient(double a, double b) {
    return a / b;
}

Interval interval_multiply(Interval a, Interval b) {
    return over_corners(product, a, b);
}

Interval interval_divide(Interval a, Interval b) {
    return interval_may_be_zero(b) ? spanning(NAN, NAN, a, b) : over_corners(quotient, a, b);
}

static Interval absolute(Interval a) {
    return is_unknown(a) ? a
                         : spanning(interval_may_be_zero(a) ? 0 : fmin(fabs(a.low), fabs(a.high)),
                                    interval_magnitude(a), a, a);
}

Interval interval_power(Interval base, Interval exponent) {
    const double n = exponent.low;
    if (!interval_is_point(exponent) || n != floor(n)) {
        return base.low < 0 ? spanning(NAN, NAN, base, exponent)
                            : over_corners(pow, base, exponent);
    }
    if (n == 2 && !is_unknown(base)) {
        base = absolute(base);
        return spanning(base.low * base.low, base.high * base.high, base, base);
    }
    if (fmod(n, 2) == 0) {
        return over_corners(pow, absolute(base), exponent);
    }
    return n < 0 && interval_may_be_zero(base) ? spanning(NAN, NAN, base, base)
                                               : over_corners(pow, base, exponent);
}

Interval interval_modulo(Interval a, Interval period) {
    const Interval turns = interval_apply(floor, SHAPE_STAIRS, interval_divide(a, period));
    if (interval_is_point(turns) || is_unknown(turns)) {
        return interval_subtract(a, interval_multiply(period, turns));
    }
    return spanning(fmin(period.low, 0), fmax(period.high, 0), turns, period);
}

// The branch cut lies along negative x.
Interval interval_atan2(Interval y, Interval x) {
    if (x.low > 0 || !interval_may_be_zero(y)) {
        return over_corners(atan2, y, x);
    }
    const Interval any = spanning(-M_PI, M_PI, y, x);
    return interval_switched(any, x.high < 0 ? y : any);
}

Interval interval_min(Interval a, Interval b) {
    return a.high <= b.low ? a : b.high <= a.low ? b : over_corners(fmin, a, b);
}

Interval interval_max(Interval a, Interval b) {
    return a.low >= b.high ? a : b.low >= a.high ? b : over_corners(fmax, a, b);
}

static Interval undecided(Interval a, Interval b) {
    const Interval both = spanning(0, 1, a, b);
    return interval_switched(both, both);
}

Interval interval_less(Interval a, Interval b) {
    return a.high < b.low    ? interval_point(1)
           : a.low >= b.high ? interval_point(0)
                             : undecided(a, b);
}

Interval interval_equal(Interval a, Interval b) {
    if (a.high < b.low || b.high < a.low) {
        return interval_point(0);
    }
    return interval_is_point(a) && interval_is_point(b) ? interval_point(1) : undecided(a, b);
}

Interval interval_not(Interval a) {
    return interval_equal(a, interval_point(0));
}

Interval interval_and(Interval a, Interval b) {
    return interval_multiply(interval_not(interval_not(a)), interval_not(interval_not(b)));
}

// Whether it holds `phase` plus some multiple of `period`.
static bool passes(Interval a, double phase, double period) {
    return !(floor((a.high - phase) / period) < (a.low - phase) / period);
}

Interval interval_apply(double (*function)(double), Shape shape, Interval a) {
    if (is_unknown(a)) {
        return shape == SHAPE_STAIRS ? interval_switched(a, a) : a;
    }
    a = shape == SHAPE_EVEN ? absolute(a) : a;
    const Interval ends = spanning(function(a.low), function(a.high), a, a);
    if (interval_is_point(a) || shape == SHAPE_MONOTONE || shape == SHAPE_EVEN) {
        return ends;
    }
    if (shape == SHAPE_STAIRS) {
        return interval_switched(ends, a);
    }
    if (shape == SHAPE_TANGENT) {
        return passes(a, M_PI_2, M_PI) ? spanning(NAN, NAN, a, a) : ends;
    }
    const double crest = shape == SHAPE_SINE ? M_PI_2 : 0;
    return spanning(passes(a, crest + M_PI, 2 * M_PI) ? -1 : ends.low,
                    passes(a, crest, 2 * M_PI) ? 1 : ends.high, a, a);
}

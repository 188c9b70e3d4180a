// The functions come from the C library, where it has them.
#include "io/input/expression/functions.h"

#include <stddef.h>
#include <strings.h>

// With the sign of the period, so that it wraps negative coordinates too. The plain form makes
// mod(1, 0.1) zero, as it is meant, but has no digits left after very many turns.
static double modulo(double value, double period) {
    const double turns = floor(value / period);
    if (fabs(turns) < 0x1p32 && isfinite(period)) {
        const double rest = value - period * turns;
        return (period > 0 ? rest < 0 : rest > 0) ? 0 : rest;
    }
    const double rest = fmod(value, period);
    return (period > 0 ? rest < 0 : rest > 0) ? rest + period : rest;
}

static Interval modulo_bounds(Interval a, Interval period) {
    const bool are_points = interval_is_point(a) && interval_is_point(period);
    const double value = are_points ? modulo(a.low, period.low) : NAN;
    return isnan(value) ? interval_modulo(a, period) : interval_point(value);
}

static double least(double a, double b) {
    return b < a ? b : a;
}

static double greatest(double a, double b) {
    return b > a ? b : a;
}

static double sign(double value) {
    return (value > 0) - (value < 0);
}

const Function functions[] = {{"sqrt", sqrt},
                              {"exp", exp},
                              {"log", log},
                              {"ln", log},
                              {"log10", log10},
                              {"log2", log2},
                              {"pow", .of_two = pow, interval_power},
                              {"abs", fabs, SHAPE_EVEN},
                              {"sign", sign, SHAPE_STAIRS},
                              {"min", .of_two = least, interval_min, .takes_any_number = true},
                              {"max", .of_two = greatest, interval_max, .takes_any_number = true},
                              {"floor", floor, SHAPE_STAIRS},
                              {"ceil", ceil, SHAPE_STAIRS},
                              {"mod", .of_two = modulo, modulo_bounds},
                              {"sin", sin, SHAPE_SINE},
                              {"cos", cos, SHAPE_COSINE},
                              {"tan", tan, SHAPE_TANGENT},
                              {"asin", asin},
                              {"acos", acos},
                              {"atan", atan},
                              {"atan2", .of_two = atan2, interval_atan2},
                              {"sinh", sinh},
                              {"cosh", cosh, SHAPE_EVEN},
                              {"tanh", tanh},
                              {"asinh", asinh},
                              {"acosh", acosh},
                              {"atanh", atanh},
                              {"erf", erf},
                              {0}};

const Function *function_named(const char *name) {
    for (const Function *function = functions; function->name; function++) {
        if (strcasecmp(function->name, name) == 0) {
            return function;
        }
    }
    return NULL;
}

// They come from the C library. muparser's own forms of asinh and log2, among others, lose digits.
#include "io/input/functions.h"

#include <stddef.h>
#include <strings.h>

// With the sign of the period, so that it wraps negative coordinates too.
static double modulo(double value, double period) {
    return value - period * floor(value / period);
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
                              {"min", .enclose = interval_min},
                              {"max", .enclose = interval_max},
                              {"floor", floor, SHAPE_STAIRS},
                              {"ceil", ceil, SHAPE_STAIRS},
                              {"mod", .of_two = modulo, interval_modulo},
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

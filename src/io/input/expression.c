#include "io/input/expression.h"

#include <math.h>
#include <muParserDLL.h>

const char expression_functions[] =
    "sqrt|exp|log|ln|log10|log2|pow|abs|sign|min|max|floor|ceil|mod|sin|cos|tan|asin|acos|atan|"
    "atan2|sinh|cosh|tanh|asinh|acosh|atanh|erf";

const char *variable_name(int variable) {
    static const char *const names[VARIABLE_COUNT] = {"x",
                                                      "y",
                                                      "t",
                                                      "inside_density",
                                                      "inside_velocity_x",
                                                      "inside_velocity_y",
                                                      "inside_pressure"};
    return names[variable];
}

unsigned variable_bit(int variable) {
    static const unsigned bits[] = {USES_X, USES_Y, USES_TIME};
    return variable < VARIABLE_INSIDE ? bits[variable] : USES_INSIDE;
}

// With the sign of the period, so that it wraps negative coordinates too.
static double modulo(double value, double period) {
    return value - period * floor(value / period);
}

// What muparser lacks. Its log is to base 10 in older versions.
static void define_functions(muParserHandle_t parser) {
    mupDefineFun1(parser, "log", log, true);
    mupDefineFun1(parser, "floor", floor, true);
    mupDefineFun1(parser, "ceil", ceil, true);
    mupDefineFun1(parser, "erf", erf, true);
    mupDefineFun2(parser, "pow", pow, true);
    mupDefineFun2(parser, "mod", modulo, true);
}

static bool parse(const Expression *expression, double variables[VARIABLE_COUNT],
                  Compiled *compiled, Error *error) {
    muParserHandle_t parser = compiled->parser = mupCreate(muBASETYPE_FLOAT);
    if (!parser) {
        return FAIL(error, "out of memory for an expression");
    }
    define_functions(parser);
    for (int i = 0; i < expression->constant_count; i++) {
        mupDefineConst(parser, expression->constants[i].name, expression->constants[i].value);
    }
    for (int variable = 0; variable < VARIABLE_COUNT; variable++) {
        if (expression->uses & variable_bit(variable)) {
            mupDefineVar(parser, variable_name(variable), &variables[variable]);
        }
    }
    mupSetExpr(parser, expression->text);
    compiled->value = mupEval(parser); // muparser parses on first use
    return !mupError(parser) ||
           REFUSE(error, "cannot read '%.200s': %s", expression->text, mupGetErrorMsg(parser));
}

bool expression_check(Expression *expression, Error *error) {
    double variables[VARIABLE_COUNT] = {0};
    Compiled compiled = {0};
    const bool ok = parse(expression, variables, &compiled, error);
    expression->value = compiled.value;
    compiled_free(&compiled);
    return ok && (expression->uses || isfinite(expression->value) ||
                  REFUSE(error, "'%.200s' is %s, not a finite number", expression->text,
                         isnan(expression->value) ? "NaN" : "infinite"));
}

bool expression_compile(const Expression *expression, double variables[VARIABLE_COUNT],
                        Compiled *compiled, Error *error) {
    *compiled = (Compiled){.value = expression->value};
    return !expression->uses || parse(expression, variables, compiled, error);
}

double compiled_value(const Compiled *compiled) {
    return compiled->parser ? mupEval(compiled->parser) : compiled->value;
}

void compiled_free(Compiled *compiled) {
    if (compiled->parser) {
        mupRelease(compiled->parser);
        compiled->parser = NULL;
    }
}

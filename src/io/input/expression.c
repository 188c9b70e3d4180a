#include "io/input/expression.h"

#include <math.h>
#include <muParserDLL.h>

#include "io/input/functions.h"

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

static void define_functions(muParserHandle_t parser) {
    for (const Function *function = functions; function->name; function++) {
        if (function->of_one) {
            mupDefineFun1(parser, function->name, function->of_one, true);
        } else if (function->of_two) {
            mupDefineFun2(parser, function->name, function->of_two, true);
        }
    }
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

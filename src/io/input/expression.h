// A checked expression, and its evaluation by muparser.
#pragma once

#include "core/problem.h"
#include "io/input/tree.h"

typedef enum {
    VARIABLE_X,
    VARIABLE_Y,
    VARIABLE_T,
    VARIABLE_INSIDE, // density, velocity_x, velocity_y, pressure; or u
    VARIABLE_COUNT = VARIABLE_INSIDE + 4
} Variable;

typedef struct {
    const char *name;
    double value;
} Constant;

typedef struct {
    const char *text; // as muparser reads it
    const Tree *tree;
    const Constant *constants;
    int constant_count;
    unsigned uses; // USES_X and so on; without any, the expression is just `value`
    double value;
} Expression;

// An expression bound to one thread's variables.
typedef struct {
    void *parser; // none for a constant
    double value;
} Compiled;

const char *variable_name(int variable);
unsigned variable_bit(int variable);

// Checks the syntax, and works out `value` if the expression is constant.
bool expression_check(Expression *expression, Error *error);
bool expression_compile(const Expression *expression, double variables[VARIABLE_COUNT],
                        Compiled *compiled, Error *error);
double compiled_value(const Compiled *compiled);
void compiled_free(Compiled *compiled);

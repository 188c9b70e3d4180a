// All the formulas of a problem: what formula_set.c reads and evaluator.c evaluates.
#pragma once

#include "io/input/expression.h"

enum { MAX_STATES = 200 };

typedef struct {
    Expression parts[MAX_COMPONENTS];
    bool is_conserved[MAX_COMPONENTS]; // momentum or energy, rather than velocity or pressure
    unsigned uses;
} StateFormula;

typedef struct {
    Equations equations;
    double gamma;
    StateFormula *states;
    int state_count;
    Expression choices[ROLE_COUNT];
    unsigned uses[ROLE_COUNT]; // with the states that each can pick
    Expression solid, area;
} FormulaSet;

// The functions that evaluate a set.
Formulas formulas_of(const FormulaSet *set);

// All the formulas of a problem: their values at a point, and their bounds over a region.
#pragma once

#include "io/input/formulas/scope.h"
#include "io/input/outline/placed_outline.h"

typedef struct StateFormula {
    // If they are set, it is `weight` of the first and the rest of the second, and has no parts.
    const struct StateFormula *blended[2];
    Expression weight;
    Expression parts[MAX_COMPONENTS];
    bool is_conserved[MAX_COMPONENTS]; // momentum or energy, rather than velocity or pressure
    Expression temperature;            // if it is given, it stands for a missing part
    Expression fractions[MAX_TRACERS];
    unsigned uses, mass_fractions_use;
    State value;     // if it uses nothing
    bool is_outflow; // every part just repeats its inside_ variable
} StateFormula;

typedef struct {
    Equations equations;
    Eos eos;
    Formulas formulas; // what each role uses, and how many states there are
    const char *state_names[MAX_STATES];
    StateFormula states[MAX_STATES];
    Expression choices[ROLE_COUNT];
    bool named[ROLE_COUNT][CHOICE_FIRST_STATE + MAX_STATES];
    Expression solid;
    const PlacedOutline *outline; // solid too
} FormulaSet;

// Evaluates the constant states, and adds the functions that evaluate the rest.
Formulas formulas_of(FormulaSet *set);
// These two suit a Formula, whose source is an Expression or a FormulaSet.
double expression_value(const void *source, const Point *point);
double formula_set_solid(const void *source, const Point *point);

// These are in bounds.c.
StateBounds formula_set_bounds(const void *source, int role, const Region *region);
Interval formula_set_mass_fraction_bounds(const void *source, int role, int tracer,
                                          const Region *region);
Interval formula_set_solid_bounds(const void *source, const Region *region);

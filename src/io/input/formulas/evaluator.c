// A problem's formulas at a point.
#include "io/input/formulas/formula_set.h"

#include <string.h>

// The variables at one point. A define is evaluated when it is first needed.
typedef struct {
    double values[VARIABLE_COUNT + MAX_DEFINES];
    KnownDefines known;
} Place;

static void set_place(const FormulaSet *set, const Point *point, unsigned uses, Place *place) {
    place->values[VARIABLE_X] = point->position[AXIS_X];
    place->values[VARIABLE_Y] = point->position[AXIS_Y];
    place->values[VARIABLE_T] = point->time;
    place->known = (KnownDefines){0};
    if (uses & USES_INSIDE) {
        const State inside = primitive_values(point->inside, set->equations, set->eos);
        memcpy(&place->values[VARIABLE_INSIDE], inside.q, sizeof inside.q);
    }
}

static inline double evaluate(const Expression *expression, Place *place) {
    for (int i = 0; i < expression->define_count; i++) {
        const Define define = expression->defines[i];
        if (define_is_new(&place->known, define)) {
            place->values[VARIABLE_COUNT + define.index] = tree_value(define.tree, place->values);
        }
    }
    return expression->uses ? tree_value(expression->tree, place->values) : expression->value;
}

static State make_state(const FormulaSet *set, const bool *is_conserved, const double *given) {
    if (set->equations != EQUATIONS_EULER) {
        return (State){{given[0]}};
    }
    const double density = given[DENSITY];
    const Gas gas = {
        density, is_conserved[MOMENTUM_X] ? given[MOMENTUM_X] / density : given[MOMENTUM_X],
        is_conserved[MOMENTUM_Y] ? given[MOMENTUM_Y] / density : given[MOMENTUM_Y], given[ENERGY]};
    State state = state_from_gas(gas, set->eos);
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        state.q[k] = is_conserved[k] ? given[k] : state.q[k];
    }
    return state;
}

static State evaluate_parts(const FormulaSet *set, const StateFormula *formula, Place *place) {
    double given[MAX_COMPONENTS];
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        given[k] = evaluate(&formula->parts[k], place);
    }
    if (formula->temperature.tree) {
        const double pressure_over_density =
            eos_pressure_over_density(set->eos, evaluate(&formula->temperature, place));
        if (formula->parts[DENSITY].tree) {
            given[ENERGY] = given[DENSITY] * pressure_over_density;
        } else {
            given[DENSITY] = given[ENERGY] / pressure_over_density;
        }
    }
    return make_state(set, formula->is_conserved, given);
}

static State source_at(const FormulaSet *set, const StateFormula *source, Place *place) {
    return source->uses ? evaluate_parts(set, source, place) : source->value;
}

// A weight that is not a number stays so.
static double weight_at(const StateFormula *formula, Place *place) {
    const double weight = evaluate(&formula->weight, place);
    return weight < 0 ? 0 : weight > 1 ? 1 : weight;
}

// Exact between equal values, and at both ends, where the other need not even be a number.
static double blend(double first, double second, double weight) {
    return weight == 1 ? first : weight == 0 ? second : second + weight * (first - second);
}

static State evaluate_state(const FormulaSet *set, const StateFormula *formula, Place *place) {
    if (!formula->blended[0]) {
        return evaluate_parts(set, formula, place);
    }
    const double weight = weight_at(formula, place);
    const State first = source_at(set, formula->blended[0], place);
    State state = source_at(set, formula->blended[1], place);
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        state.q[k] = blend(first.q[k], state.q[k], weight);
    }
    return state;
}

static Choice choice_at(const void *source, int role, const Point *point) {
    const FormulaSet *set = source;
    Place place;
    set_place(set, point, set->formulas.uses[role], &place);
    const int choice = (int)evaluate(&set->choices[role], &place);
    if (choice < CHOICE_FIRST_STATE) {
        return (Choice){.kind = choice == CHOICE_WALL ? CHOSEN_WALL : CHOSEN_OUTFLOW};
    }
    const int state = choice - CHOICE_FIRST_STATE;
    const StateFormula *formula = &set->states[state];
    if (formula->is_outflow) {
        return (Choice){.kind = CHOSEN_OUTFLOW};
    }
    return (Choice){CHOSEN_STATE, state,
                    formula->uses ? evaluate_state(set, formula, &place) : formula->value};
}

double expression_value(const void *source, const Point *point) {
    Place place;
    set_place(NULL, point, 0, &place);
    return evaluate(source, &place);
}

double formula_set_solid(const void *source, const Point *point) {
    const FormulaSet *set = source;
    return placed_outline_holds(set->outline, point) ? 1 : expression_value(&set->solid, point);
}

// Each of the two gases brings its own mass.
static double blended_mass_fraction(const FormulaSet *set, const StateFormula *formula, int tracer,
                                    Place *place) {
    const StateFormula *first = formula->blended[0], *second = formula->blended[1];
    const double weight = weight_at(formula, place);
    const double own = weight * source_at(set, first, place).q[DENSITY],
                 other = (1 - weight) * source_at(set, second, place).q[DENSITY];
    return blend(evaluate(&first->fractions[tracer], place),
                 evaluate(&second->fractions[tracer], place),
                 weight == 0 || weight == 1 ? weight : own / (own + other));
}

static double mass_fraction_at(const void *source, int state, int tracer, const Point *point) {
    const FormulaSet *set = source;
    const StateFormula *formula = &set->states[state];
    Place place;
    if (formula->blended[0]) {
        set_place(set, point, formula->mass_fractions_use, &place);
        return blended_mass_fraction(set, formula, tracer, &place);
    }
    set_place(set, point, formula->fractions[tracer].uses, &place);
    return evaluate(&formula->fractions[tracer], &place);
}

Formulas formulas_of(FormulaSet *set) {
    Place anywhere;
    set_place(set, &(Point){0}, 0, &anywhere);
    Formulas formulas = set->formulas;
    for (int blends = 0; blends < 2; blends++) { // they need the values of the others
        for (StateFormula *state = set->states; state < set->states + formulas.state_count;
             state++) {
            if (!state->uses && (state->blended[0] != NULL) == blends) {
                state->value = evaluate_state(set, state, &anywhere);
            }
        }
    }
    formulas.source = set;
    formulas.choice_at = choice_at;
    formulas.bounds_of = formula_set_bounds;
    formulas.solid_bounds = formula_set_solid_bounds;
    formulas.mass_fraction = mass_fraction_at;
    formulas.mass_fraction_bounds = formula_set_mass_fraction_bounds;
    formulas.initial_states = &set->named[ROLE_INITIAL][CHOICE_FIRST_STATE];
    return formulas;
}

// One thread's copy of a problem's formulas.
#include "io/input/formula_set.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Compiled parts[MAX_COMPONENTS];
    State value; // if it depends on nothing
} CompiledState;

struct Evaluator {
    const FormulaSet *set;
    double variables[VARIABLE_COUNT];
    Compiled choices[ROLE_COUNT], solid, area;
    CompiledState states[];
};

static State evaluate_state(const Evaluator *evaluator, int index) {
    const bool *is_conserved = evaluator->set->states[index].is_conserved;
    double given[MAX_COMPONENTS];
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        given[k] = compiled_value(&evaluator->states[index].parts[k]);
    }
    if (evaluator->set->equations != EQUATIONS_EULER) {
        return (State){{given[0]}};
    }
    const double density = given[DENSITY];
    const Gas gas = {density, given[MOMENTUM_X] / (is_conserved[MOMENTUM_X] ? density : 1),
                     given[MOMENTUM_Y] / (is_conserved[MOMENTUM_Y] ? density : 1), given[ENERGY]};
    State state = state_from_gas(gas, evaluator->set->gamma);
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        state.q[k] = is_conserved[k] ? given[k] : state.q[k];
    }
    return state;
}

static void close_evaluator(Evaluator *evaluator) {
    if (!evaluator) {
        return;
    }
    for (int part = 0; part < evaluator->set->state_count * MAX_COMPONENTS; part++) {
        compiled_free(&evaluator->states[part / MAX_COMPONENTS].parts[part % MAX_COMPONENTS]);
    }
    for (int role = 0; role < ROLE_COUNT; role++) {
        compiled_free(&evaluator->choices[role]);
    }
    compiled_free(&evaluator->solid);
    compiled_free(&evaluator->area);
    free(evaluator);
}

static bool compile_all(Evaluator *evaluator, Error *error) {
    const FormulaSet *set = evaluator->set;
    double *variables = evaluator->variables;
    bool ok = expression_compile(&set->solid, variables, &evaluator->solid, error) &&
              expression_compile(&set->area, variables, &evaluator->area, error);
    for (int role = 0; ok && role < ROLE_COUNT; role++) {
        ok = expression_compile(&set->choices[role], variables, &evaluator->choices[role], error);
    }
    for (int state = 0; ok && state < set->state_count; state++) {
        for (int k = 0; ok && k < MAX_COMPONENTS; k++) {
            ok = expression_compile(&set->states[state].parts[k], variables,
                                    &evaluator->states[state].parts[k], error);
        }
        evaluator->states[state].value = evaluate_state(evaluator, state);
    }
    return ok;
}

static Evaluator *open_evaluator(const void *source, Error *error) {
    const FormulaSet *set = source;
    Evaluator *evaluator =
        allocate(1, sizeof *evaluator + set->state_count * sizeof(CompiledState), error);
    if (!evaluator) {
        return NULL;
    }
    evaluator->set = set;
    bool ok;
    // muparser's constructor writes to data that all parsers share.
#pragma omp critical(muparser)
    ok = compile_all(evaluator, error);
    if (!ok) {
        close_evaluator(evaluator);
    }
    return ok ? evaluator : NULL;
}

static void set_variables(Evaluator *evaluator, const Point *point, unsigned uses) {
    double *variables = evaluator->variables;
    variables[VARIABLE_X] = point->position[AXIS_X];
    variables[VARIABLE_Y] = point->position[AXIS_Y];
    variables[VARIABLE_T] = point->time;
    if (uses & USES_INSIDE) {
        const State inside =
            primitive_values(point->inside, evaluator->set->equations, evaluator->set->gamma);
        memcpy(&variables[VARIABLE_INSIDE], inside.q, sizeof inside.q);
    }
}

static Pick pick(Evaluator *evaluator, int role, const Point *point) {
    set_variables(evaluator, point, evaluator->set->uses[role]);
    const int choice = (int)compiled_value(&evaluator->choices[role]);
    if (choice < CHOICE_FIRST_STATE) {
        return (Pick){.kind = choice == CHOICE_WALL ? PICK_WALL : PICK_OUTFLOW};
    }
    const int state = choice - CHOICE_FIRST_STATE;
    const StateFormula *formula = &evaluator->set->states[state];
    if (formula->is_outflow) {
        return (Pick){.kind = PICK_OUTFLOW};
    }
    return (Pick){PICK_STATE,
                  formula->uses ? evaluate_state(evaluator, state) : evaluator->states[state].value,
                  state};
}

static double solid_at(Evaluator *evaluator, const Point *point) {
    set_variables(evaluator, point, 0);
    return compiled_value(&evaluator->solid);
}

static double area_at(Evaluator *evaluator, const Point *point) {
    set_variables(evaluator, point, 0);
    return compiled_value(&evaluator->area);
}

static Enclosure enclose(Evaluator *evaluator, int role, const Region *region) {
    return formula_set_enclose(evaluator->set, role, region);
}

static Interval enclose_solid(Evaluator *evaluator, const Region *region) {
    return formula_set_enclose_solid(evaluator->set, region);
}

Formulas formulas_of(const FormulaSet *set) {
    Formulas formulas = {.source = set,
                         .open = open_evaluator,
                         .close = close_evaluator,
                         .pick = pick,
                         .solid = solid_at,
                         .area = area_at,
                         .enclose = enclose,
                         .enclose_solid = enclose_solid,
                         .initial_states = &set->named[ROLE_INITIAL][CHOICE_FIRST_STATE],
                         .state_count = set->state_count};
    memcpy(formulas.states_use, set->states_use, sizeof formulas.states_use);
    memcpy(formulas.uses, set->uses, sizeof formulas.uses);
    return formulas;
}

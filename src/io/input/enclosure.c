// A problem's formulas over a whole region.
#include "io/input/formula_set.h"

typedef struct {
    const FormulaSet *set;
    Interval variables[VARIABLE_COUNT];
    Enclosure enclosure;
    int states; // that may be picked
} Enclosing;

static void set_variables(const FormulaSet *set, const Region *region, unsigned uses,
                          Interval *variables) {
    variables[VARIABLE_X] = region->position[AXIS_X];
    variables[VARIABLE_Y] = region->position[AXIS_Y];
    variables[VARIABLE_T] = region->time;
    for (int k = 0; (uses & USES_INSIDE) && k < MAX_COMPONENTS; k++) {
        variables[VARIABLE_INSIDE + k] =
            region->inside
                ? interval_point(primitive_values(*region->inside, set->equations, set->gamma).q[k])
                : interval_of(-INFINITY, INFINITY, USES_INSIDE);
    }
}

static Interval enclose(const Expression *expression, const Interval *variables) {
    return expression->uses ? tree_enclose(expression->tree, variables)
                            : interval_point(expression->value);
}

static void make_conserved(const bool *is_conserved, double gamma, Interval *q) {
    Interval twice_kinetic = interval_point(0);
    for (int k = MOMENTUM_X; k <= MOMENTUM_Y; k++) {
        const Interval square = interval_power(q[k], interval_point(2));
        twice_kinetic =
            interval_add(twice_kinetic, is_conserved[k] ? interval_divide(square, q[DENSITY])
                                                        : interval_multiply(square, q[DENSITY]));
        q[k] = is_conserved[k] ? q[k] : interval_multiply(q[k], q[DENSITY]);
    }
    if (!is_conserved[ENERGY]) {
        q[ENERGY] = interval_add(interval_divide(q[ENERGY], interval_point(gamma - 1)),
                                 interval_multiply(twice_kinetic, interval_point(0.5)));
    }
}

static void include_choice(void *context, int choice) {
    Enclosing *enclosing = context;
    const FormulaSet *set = enclosing->set;
    if (choice < CHOICE_FIRST_STATE) {
        return;
    }
    const StateFormula *state = &set->states[choice - CHOICE_FIRST_STATE];
    Enclosure *enclosure = &enclosing->enclosure;
    Interval q[MAX_COMPONENTS];
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        q[k] = enclose(&state->parts[k], enclosing->variables);
        enclosure->jumps |= q[k].jumps;
        enclosure->is_uniform &= interval_is_point(q[k]);
    }
    if (set->equations == EQUATIONS_EULER) {
        make_conserved(state->is_conserved, set->gamma, q);
    }
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        enclosure->q[k] = enclosing->states ? interval_hull(enclosure->q[k], q[k]) : q[k];
    }
    enclosing->states++;
}

Enclosure formula_set_enclose(const FormulaSet *set, int role, const Region *region) {
    Enclosing enclosing = {.set = set, .enclosure.is_uniform = true};
    const Expression *choice = &set->choices[role];
    unsigned jumps = 0;
    set_variables(set, region, set->uses[role], enclosing.variables);
    if (choice->uses) {
        jumps = tree_visit_choices(choice->tree, enclosing.variables, include_choice, &enclosing);
    } else {
        include_choice(&enclosing, (int)choice->value);
    }
    enclosing.enclosure.jumps |= jumps;
    enclosing.enclosure.is_uniform &= !jumps;
    return enclosing.enclosure;
}

Interval formula_set_enclose_solid(const FormulaSet *set, const Region *region) {
    Interval variables[VARIABLE_COUNT];
    set_variables(set, region, 0, variables);
    return enclose(&set->solid, variables);
}

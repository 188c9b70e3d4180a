// A problem's formulas over a whole region.
#include "io/input/formulas/formula_set.h"

// The variables over a region. A define is enclosed when it is first needed.
typedef struct {
    Interval values[VARIABLE_COUNT + MAX_DEFINES];
    KnownDefines known;
} Ranges;

typedef struct {
    const FormulaSet *set;
    Ranges *ranges;
    Enclosure enclosure;
    int states; // that may be picked
    int tracer;
    Interval share; // of that tracer
} Enclosing;

static void set_ranges(const FormulaSet *set, const Region *region, unsigned uses, Ranges *ranges) {
    Interval *variables = ranges->values;
    ranges->known = (KnownDefines){0};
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

static void enclose_defines(const Expression *expression, Ranges *ranges) {
    for (int i = 0; i < expression->define_count; i++) {
        const Define define = expression->defines[i];
        if (define_is_new(&ranges->known, define)) {
            ranges->values[VARIABLE_COUNT + define.index] =
                tree_enclose(define.tree, ranges->values);
        }
    }
}

static Interval enclose(const Expression *expression, Ranges *ranges) {
    enclose_defines(expression, ranges);
    return expression->uses ? tree_enclose(expression->tree, ranges->values)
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

static void include_temperature(Enclosing *enclosing, const StateFormula *state, Interval *q) {
    const Interval heat = interval_multiply(enclose(&state->temperature, enclosing->ranges),
                                            interval_point(enclosing->set->gas_constant));
    enclosing->enclosure.jumps |= heat.jumps;
    enclosing->enclosure.is_uniform &= interval_is_point(heat);
    if (state->parts[DENSITY].text) {
        q[ENERGY] = interval_multiply(q[DENSITY], heat);
    } else {
        q[DENSITY] = interval_divide(q[ENERGY], heat);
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
        q[k] = state->uses ? enclose(&state->parts[k], enclosing->ranges)
                           : interval_point(state->value.q[k]);
        enclosure->jumps |= q[k].jumps;
        enclosure->is_uniform &= interval_is_point(q[k]);
    }
    if (state->uses && state->temperature.text) {
        include_temperature(enclosing, state, q);
    }
    if (state->uses && set->equations == EQUATIONS_EULER) {
        make_conserved(state->is_conserved, set->gamma, q);
    }
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        enclosure->q[k] = enclosing->states ? interval_hull(enclosure->q[k], q[k]) : q[k];
    }
    enclosing->states++;
}

static void include_share(void *context, int choice) {
    Enclosing *enclosing = context;
    if (choice >= CHOICE_FIRST_STATE) {
        const StateFormula *state = &enclosing->set->states[choice - CHOICE_FIRST_STATE];
        const Interval share = enclose(&state->shares[enclosing->tracer], enclosing->ranges);
        enclosing->enclosure.jumps |= share.jumps;
        enclosing->share = enclosing->states++ ? interval_hull(enclosing->share, share) : share;
    }
}

// Includes all that a formula can pick in the ranges, and the jumps between its picks.
static void visit_choices(Enclosing *enclosing, int role,
                          void (*include)(void *context, int choice)) {
    const Expression *choice = &enclosing->set->choices[role];
    unsigned jumps = 0;
    enclose_defines(choice, enclosing->ranges);
    if (choice->uses) {
        jumps = tree_visit_choices(choice->tree, enclosing->ranges->values, include, enclosing);
    } else {
        include(enclosing, (int)choice->value);
    }
    enclosing->enclosure.jumps |= jumps;
    enclosing->enclosure.is_uniform &= !jumps;
}

Enclosure formula_set_enclose(const FormulaSet *set, int role, const Region *region) {
    Ranges ranges;
    Enclosing enclosing = {.set = set, .ranges = &ranges, .enclosure.is_uniform = true};
    set_ranges(set, region, set->uses[role], &ranges);
    visit_choices(&enclosing, role, include_choice);
    return enclosing.enclosure;
}

Interval formula_set_enclose_share(const FormulaSet *set, int role, int tracer,
                                   const Region *region) {
    Ranges ranges;
    Enclosing enclosing = {.set = set, .ranges = &ranges, .tracer = tracer};
    set_ranges(set, region, set->uses[role] | set->shares_use[role], &ranges);
    visit_choices(&enclosing, role, include_share);
    enclosing.share.jumps =
        enclosing.share.low == enclosing.share.high ? 0 : enclosing.enclosure.jumps;
    return enclosing.share;
}

Interval formula_set_enclose_solid(const FormulaSet *set, const Region *region) {
    Ranges ranges;
    set_ranges(set, region, 0, &ranges);
    const Interval condition = enclose(&set->solid, &ranges);
    const Interval body = placed_outline_enclose(set->outline, region);
    return interval_is_zero(body)
               ? condition
               : interval_not(interval_and(interval_not(condition), interval_not(body)));
}

// A problem's formulas over a whole region.
#include "io/input/formulas/formula_set.h"

// The variables over a region. A define is bounded when it is first needed.
typedef struct {
    Interval values[VARIABLE_COUNT + MAX_DEFINES];
    KnownDefines known;
} Ranges;

typedef struct {
    const FormulaSet *set;
    Ranges *ranges;
    StateBounds state_bounds;
    int states; // that may be chosen
    int tracer;
    Interval mass_fraction; // of that tracer
} Bounding;

static void set_ranges(const FormulaSet *set, const Region *region, unsigned uses, Ranges *ranges) {
    Interval *variables = ranges->values;
    ranges->known = (KnownDefines){0};
    variables[VARIABLE_X] = region->position[AXIS_X];
    variables[VARIABLE_Y] = region->position[AXIS_Y];
    variables[VARIABLE_T] = region->time;
    for (int k = 0; (uses & USES_INSIDE) && k < MAX_COMPONENTS; k++) {
        variables[VARIABLE_INSIDE + k] =
            region->inside
                ? interval_point(primitive_values(*region->inside, set->equations, set->eos).q[k])
                : interval_of(-INFINITY, INFINITY, USES_INSIDE);
    }
}

static void bound_defines(const Expression *expression, Ranges *ranges) {
    for (int i = 0; i < expression->define_count; i++) {
        const Define define = expression->defines[i];
        if (define_is_new(&ranges->known, define)) {
            ranges->values[VARIABLE_COUNT + define.index] =
                tree_bounds(define.tree, ranges->values);
        }
    }
}

static Interval bounds_of(const Expression *expression, Ranges *ranges) {
    bound_defines(expression, ranges);
    return expression->uses ? tree_bounds(expression->tree, ranges->values)
                            : interval_point(expression->value);
}

static void make_conserved(const bool *is_conserved, Eos eos, Interval *q) {
    Interval twice_kinetic = interval_point(0);
    for (int k = MOMENTUM_X; k <= MOMENTUM_Y; k++) {
        const Interval square = interval_power(q[k], interval_point(2));
        twice_kinetic =
            interval_add(twice_kinetic, is_conserved[k] ? interval_divide(square, q[DENSITY])
                                                        : interval_multiply(square, q[DENSITY]));
        q[k] = is_conserved[k] ? q[k] : interval_multiply(q[k], q[DENSITY]);
    }
    if (!is_conserved[ENERGY]) {
        q[ENERGY] = interval_add(eos_internal_energy_bounds(eos, q[ENERGY]),
                                 interval_multiply(twice_kinetic, interval_point(0.5)));
    }
}

static void include_temperature(Bounding *bounding, const StateFormula *state, Interval *q) {
    const Interval pressure_over_density = eos_pressure_over_density_bounds(
        bounding->set->eos, bounds_of(&state->temperature, bounding->ranges));
    bounding->state_bounds.jumps |= pressure_over_density.jumps;
    bounding->state_bounds.is_uniform &= interval_is_point(pressure_over_density);
    if (state->parts[DENSITY].tree) {
        q[ENERGY] = interval_multiply(q[DENSITY], pressure_over_density);
    } else {
        q[DENSITY] = interval_divide(q[ENERGY], pressure_over_density);
    }
}

static void bound_parts(Bounding *bounding, const StateFormula *state, Interval *q) {
    StateBounds *state_bounds = &bounding->state_bounds;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        q[k] = state->uses ? bounds_of(&state->parts[k], bounding->ranges)
                           : interval_point(state->value.q[k]);
        state_bounds->jumps |= q[k].jumps;
        state_bounds->is_uniform &= interval_is_point(q[k]);
    }
    if (state->uses && state->temperature.tree) {
        include_temperature(bounding, state, q);
    }
    if (state->uses && bounding->set->equations == EQUATIONS_EULER) {
        make_conserved(state->is_conserved, bounding->set->eos, q);
    }
}

static Interval clamped(Interval weight) {
    return interval_min(interval_max(weight, interval_point(0)), interval_point(1));
}

static Interval blend_bounds(Interval first, Interval second, Interval weight) {
    return weight.low == 1 ? first
           : weight.high == 0
               ? second
               : interval_add(second, interval_multiply(weight, interval_subtract(first, second)));
}

// Returns the weight.
static Interval bound_both(Bounding *bounding, const StateFormula *state, Interval *first,
                           Interval *second) {
    const Interval weight = clamped(bounds_of(&state->weight, bounding->ranges));
    bounding->state_bounds.jumps |= weight.jumps;
    bounding->state_bounds.is_uniform &= interval_is_point(weight);
    bound_parts(bounding, state->blended[0], first);
    bound_parts(bounding, state->blended[1], second);
    return weight;
}

static void include_choice(void *context, int choice) {
    Bounding *bounding = context;
    if (choice < CHOICE_FIRST_STATE) {
        return;
    }
    const StateFormula *state = &bounding->set->states[choice - CHOICE_FIRST_STATE];
    Interval q[MAX_COMPONENTS], first[MAX_COMPONENTS], *hull = bounding->state_bounds.q;
    if (state->blended[0]) {
        const Interval weight = bound_both(bounding, state, first, q);
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            q[k] = blend_bounds(first[k], q[k], weight);
        }
    } else {
        bound_parts(bounding, state, q);
    }
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        hull[k] = bounding->states ? interval_hull(hull[k], q[k]) : q[k];
    }
    bounding->states++;
}

static Interval bound_mass_fraction(Bounding *bounding, const StateFormula *state) {
    if (!state->blended[0]) {
        return bounds_of(&state->fractions[bounding->tracer], bounding->ranges);
    }
    Interval first[MAX_COMPONENTS], second[MAX_COMPONENTS];
    const Interval weight = bound_both(bounding, state, first, second);
    const Interval share = interval_divide(interval_multiply(weight, first[DENSITY]),
                                           blend_bounds(first[DENSITY], second[DENSITY], weight));
    return blend_bounds(bound_mass_fraction(bounding, state->blended[0]),
                        bound_mass_fraction(bounding, state->blended[1]), clamped(share));
}

static void include_mass_fraction(void *context, int choice) {
    Bounding *bounding = context;
    if (choice >= CHOICE_FIRST_STATE) {
        const Interval mass_fraction =
            bound_mass_fraction(bounding, &bounding->set->states[choice - CHOICE_FIRST_STATE]);
        bounding->state_bounds.jumps |= mass_fraction.jumps;
        bounding->mass_fraction = bounding->states++
                                      ? interval_hull(bounding->mass_fraction, mass_fraction)
                                      : mass_fraction;
    }
}

// Includes every state that a role may choose in the ranges, and the jumps between them.
static void visit_choices(Bounding *bounding, int role, VisitChoice include) {
    const Expression *choice = &bounding->set->choices[role];
    unsigned jumps = 0;
    bound_defines(choice, bounding->ranges);
    if (choice->uses) {
        jumps = tree_visit_choices(choice->tree, bounding->ranges->values, include, bounding);
    } else {
        include(bounding, (int)choice->value);
    }
    bounding->state_bounds.jumps |= jumps;
    bounding->state_bounds.is_uniform &= !jumps;
}

StateBounds formula_set_bounds(const void *source, int role, const Region *region) {
    const FormulaSet *set = source;
    Ranges ranges;
    Bounding bounding = {.set = set, .ranges = &ranges, .state_bounds.is_uniform = true};
    set_ranges(set, region, set->formulas.uses[role], &ranges);
    visit_choices(&bounding, role, include_choice);
    return bounding.state_bounds;
}

Interval formula_set_mass_fraction_bounds(const void *source, int role, int tracer,
                                          const Region *region) {
    const FormulaSet *set = source;
    Ranges ranges;
    Bounding bounding = {.set = set, .ranges = &ranges, .tracer = tracer};
    set_ranges(set, region, set->formulas.uses[role] | set->formulas.mass_fractions_use[role],
               &ranges);
    visit_choices(&bounding, role, include_mass_fraction);
    bounding.mass_fraction.jumps =
        bounding.mass_fraction.low == bounding.mass_fraction.high ? 0 : bounding.state_bounds.jumps;
    return bounding.mass_fraction;
}

Interval formula_set_solid_bounds(const void *source, const Region *region) {
    const FormulaSet *set = source;
    Ranges ranges;
    set_ranges(set, region, 0, &ranges);
    const Interval condition = bounds_of(&set->solid, &ranges);
    const Interval body = placed_outline_bounds(set->outline, region);
    return interval_is_zero(body)
               ? condition
               : interval_not(interval_and(interval_not(condition), interval_not(body)));
}

// Reading the states, the expressions that choose them, the solid, the area and gravity.
#include "io/input/stages.h"

#include <string.h>
#include <strings.h>

#include "io/input/expression/tokens.h"
#include "io/input/text/text.h"

typedef struct {
    Input *input;
    Scope *scope;
    FormulaSet *set;
    unsigned space; // the coordinates that this grid has
    Error *error;
} Reading;

static const char *const boundary_keys[SIDE_COUNT] = {"left", "right", "bottom", "top"};

static bool add_state_name(Scope *scope, const Entry *entry, Error *error) {
    const char *name = state_name_of(entry->section);
    if (!name || !entry_opens_section(scope->document, entry)) {
        return true;
    }
    if (!is_identifier(name) || words_find("wall|outflow|periodic|and|or", name) >= 0) {
        return REFUSE(error,
                      "%s: a state cannot be called '%s'; use letters, digits and underscores, "
                      "and none of wall, outflow and periodic",
                      entry->origin, name);
    }
    if (scope->state_count == MAX_STATES) {
        return REFUSE(error, "%s: more than the limit of %d states", entry->origin, MAX_STATES);
    }
    scope->state_names[scope->state_count++] = name;
    return true;
}

// `allowed` are its variables besides the coordinates.
static bool read_formula(const Reading *reading, const Entry *entry, unsigned allowed,
                         Expression *expression) {
    return scope_expression(reading->scope, entry, entry->value, reading->space | allowed, NULL,
                            expression, reading->error);
}

static bool read_mass_fraction(const Reading *reading, const Entry *entry, StateFormula *state) {
    const Problem *problem = &reading->input->problem;
    const char *name = tracer_name_of(entry->key);
    for (int tracer = 0; tracer < problem->tracer_count; tracer++) {
        if (strcasecmp(problem->tracer_names[tracer], name) == 0) {
            const bool ok =
                read_formula(reading, entry, USES_TIME | USES_INSIDE, &state->fractions[tracer]);
            state->mass_fractions_use |= state->fractions[tracer].uses;
            return ok;
        }
    }
    return REFUSE(reading->error, "%s: '%s' is not among the names in problem.tracers",
                  entry->origin, name);
}

static bool read_state_key(const Reading *reading, const Entry *entry, StateFormula *state) {
    if (tracer_name_of(entry->key)) {
        return read_mass_fraction(reading, entry, state);
    }
    const int primitive = words_find("density|velocity_x|velocity_y|pressure", entry->key);
    const int conserved = words_find("u|momentum_x|momentum_y|energy", entry->key);
    const int k = primitive >= 0 ? primitive : conserved;
    Expression *part = k >= 0 ? &state->parts[k] : &state->temperature;
    if (reading->scope->scalar_law != (conserved == 0)) {
        return REFUSE(
            reading->error, "%s: %s", entry->origin,
            conserved == 0
                ? "u is for scalar laws; set problem.equations, or give density and pressure"
                : "a state of a scalar law has only u");
    }
    if (!read_formula(reading, entry, USES_TIME | USES_INSIDE, part)) {
        return false;
    }
    if (k == MOMENTUM_Y && !(reading->space & USES_Y) && (part->uses || part->value != 0)) {
        return REFUSE(reading->error, "%s: a 1D problem has no motion along y; set grid.ny",
                      entry->origin);
    }
    if ((primitive == DENSITY || k == ENERGY || k < 0) && !part->uses && part->value <= 0) {
        return REFUSE(reading->error, "%s: the %s must be positive, not %g", entry->origin,
                      entry->key, part->value);
    }
    if (conserved >= 0) {
        state->is_conserved[conserved] = true;
    }
    state->uses |= part->uses;
    return true;
}

static bool check_state_is_whole(const Reading *reading, const Entry *entry,
                                 const StateFormula *state) {
    if (state->temperature.tree) {
        return (!state->parts[DENSITY].tree != !state->parts[ENERGY].tree &&
                !state->is_conserved[ENERGY]) ||
               REFUSE(reading->error,
                      "%s: [%s] has a temperature, so it needs a density or a pressure, but not "
                      "both, and no energy",
                      entry->origin, entry->section);
    }
    const char *missing = reading->scope->scalar_law    ? (state->parts[0].tree ? NULL : "u")
                          : !state->parts[DENSITY].tree ? "density"
                          : !state->parts[ENERGY].tree  ? "pressure (or energy)"
                                                        : NULL;
    return !missing ||
           REFUSE(reading->error, "%s: [%s] has no %s", entry->origin, entry->section, missing);
}

// Extrapolating every variable would derive the incoming waves from the outgoing ones.
static bool repeats_inside(const Reading *reading, const StateFormula *state) {
    bool repeats = true;
    for (int k = 0; k < equations_components(reading->set->equations); k++) {
        const Node *alias = state->parts[k].alias;
        repeats &= (k == MOMENTUM_Y && !(reading->space & USES_Y)) ||
                   (alias && alias->index == VARIABLE_INSIDE + k &&
                    (k == DENSITY || !state->is_conserved[k]));
    }
    return repeats;
}

static bool read_state(const Reading *reading, const Entry *first, StateFormula *state) {
    for (const Entry *entry = first; entry < document_end(reading->scope->document); entry++) {
        if (entry_is_key(entry) && strcmp(entry->section, first->section) == 0 &&
            !read_state_key(reading, entry, state)) {
            return false;
        }
    }
    state->is_outflow = repeats_inside(reading, state);
    return check_state_is_whole(reading, first, state);
}

static bool read_states(const Reading *reading) {
    const Document *document = reading->scope->document;
    bool ok = true;
    for (const Entry *entry = document->entries; ok && entry < document_end(document); entry++) {
        ok = add_state_name(reading->scope, entry, reading->error);
    }
    FormulaSet *set = reading->set;
    for (const Entry *entry = document->entries; ok && entry < document_end(document); entry++) {
        if (state_name_of(entry->section) && entry_opens_section(document, entry)) {
            StateFormula *state = &set->states[set->formulas.state_count++];
            ok = is_blend(document, entry->section) || read_state(reading, entry, state);
        }
    }
    StateFormula *state = set->states;
    for (const Entry *entry = document->entries; ok && entry < document_end(document); entry++) {
        if (state_name_of(entry->section) && entry_opens_section(document, entry)) {
            ok = !is_blend(document, entry->section) ||
                 read_blend(reading->scope, entry, reading->space, set, state, reading->error);
            state++;
        }
    }
    return ok;
}

static bool read_choice(const Reading *reading, const Entry *entry, int role) {
    FormulaSet *set = reading->set;
    const bool boundary = role < SIDE_COUNT;
    bool *chosen = set->named[role];
    if (!scope_expression(reading->scope, entry, entry->value,
                          reading->space | USES_TIME | (boundary ? USES_INSIDE : 0), chosen,
                          &set->choices[role], reading->error)) {
        return false;
    }
    Formulas *formulas = &set->formulas;
    formulas->uses[role] = set->choices[role].uses;
    for (int state = 0; state < formulas->state_count; state++) {
        if (!chosen[CHOICE_FIRST_STATE + state]) {
            continue;
        }
        const StateFormula *formula = &set->states[state];
        if (!boundary && ((formula->uses | formula->mass_fractions_use) & USES_INSIDE)) {
            return REFUSE(
                reading->error,
                "%s: state '%s' uses the inside_ variables, so only a boundary can choose it",
                entry->origin, formulas->state_names[state]);
        }
        formulas->uses[role] |= formula->uses;
        formulas->states_use[role] |= formula->uses;
        formulas->mass_fractions_use[role] |= formula->mass_fractions_use;
    }
    return true;
}

static bool read_boundaries(const Reading *reading, Axis axis) {
    const Document *document = &reading->input->document;
    const Entry *low = document_find(document, "boundary", boundary_keys[side_low(axis)]);
    const Entry *high = document_find(document, "boundary", boundary_keys[side_high(axis)]);
    const bool periodic = words_find("periodic", low->value) == 0;
    if (periodic != (words_find("periodic", high->value) == 0)) {
        return REFUSE(reading->error,
                      "%s: periodic boundaries come in pairs; set boundary.%s = periodic too",
                      (periodic ? low : high)->origin, (periodic ? high : low)->key);
    }
    reading->input->problem.periodic[axis] = periodic;
    return periodic || (read_choice(reading, low, side_low(axis)) &&
                        read_choice(reading, high, side_high(axis)));
}

static bool read_initial_and_exact(const Reading *reading) {
    Input *input = reading->input;
    const Entry *initial = document_find(&input->document, "initial", "state");
    const Entry *exact = document_find(&input->document, "exact", "state");
    if (!initial && !input->initial_file) {
        return REFUSE(reading->error, "%s: initial.state is not set, nor initial.file",
                      input->source);
    }
    if (!initial && input->problem.exact < EXACT_NOZZLE) {
        WARN(&input->warnings, exact_needs_initial_state, input_origin(input, "exact", "solver"));
        input->problem.exact = EXACT_NONE;
    }
    input->problem.exact = exact ? EXACT_STATE : input->problem.exact;
    return (!initial || read_choice(reading, initial, ROLE_INITIAL)) &&
           (!exact || read_choice(reading, exact, ROLE_EXACT));
}

static bool read_geometry(const Reading *reading) {
    Problem *problem = &reading->input->problem;
    const Entry *solid = document_find(&reading->input->document, "solid", "where");
    const Entry *area = document_find(&reading->input->document, "problem", "area");
    reading->set->outline = &reading->input->outline;
    problem->has_solid = solid || reading->input->outline.outline.root;
    problem->has_area = area || problem->symmetry == SYMMETRY_AXIAL;
    problem->area_axis = area ? AXIS_X : grid_last_axis(&problem->grid);
    if (area && problem->grid.dimensions == 2) {
        return REFUSE(reading->error, "%s: an area is for 1D problems, and grid.ny is set",
                      area->origin);
    }
    return !solid || read_formula(reading, solid, 0, &reading->set->solid);
}

static bool read_formula_keys(const Reading *reading) {
    Input *input = reading->input;
    for (const Key *key = all_keys().first; key < all_keys().end; key++) {
        if (key->type != KEY_FORMULA) {
            continue;
        }
        Formula *formula = (Formula *)((char *)input + key->offset);
        const Entry *entry = document_find(&input->document, key->section, key->name);
        formula->origin = input_origin(input, key->section, key->name);
        if (!entry || key_reason_to_ignore(key, input)) {
            continue;
        }
        Expression *expression =
            arena_allocate(&input->arena, 1, sizeof *expression, reading->error);
        if (!expression || !read_formula(reading, entry, 0, expression)) {
            return false;
        }
        if (expression->uses || expression->value != 0) {
            *formula = (Formula){expression_value, expression, expression->uses, formula->origin};
        }
    }
    return true;
}

static double circumference(const void *source, const Point *point) {
    (void)source;
    return 2 * M_PI * point->position[AXIS_Y];
}

static void note_origins(const Input *input, Formulas *formulas) {
    for (int side = 0; side < SIDE_COUNT; side++) {
        formulas->origin[side] = input_origin(input, "boundary", boundary_keys[side]);
    }
    formulas->origin[ROLE_INITIAL] =
        input_origin(input, "initial", input->initial_file ? "file" : "state");
    formulas->origin[ROLE_EXACT] =
        input_origin(input, "exact", input->problem.exact == EXACT_STATE ? "state" : "solver");
    formulas->step_origin = input_origin(input, "time", "dt");
}

// Each key that makes some of the solid. `where = 0` only takes a problem's own solid away.
static const char *origin_of_solid(Input *input, const Expression *condition, Error *error) {
    const char *where = input_origin(input, "solid", "where"),
               *points = input_origin(input, "solid", "points");
    if (!input->outline.outline.root) {
        return where;
    }
    return condition->uses || condition->value != 0
               ? arena_print(&input->arena, error, "%s and %s", where, points)
               : points;
}

bool resolve_formulas(Input *input, Scope *scope, Error *error) {
    Problem *problem = &input->problem;
    FormulaSet *set = arena_allocate(&input->arena, 1, sizeof *set, error);
    if (!set) {
        return false;
    }
    set->equations = problem->equations;
    set->eos = problem->eos;
    set->formulas.state_names = scope->state_names = set->state_names;
    const bool planar = problem->grid.dimensions == 2;
    const Reading reading = {input, scope, set, USES_X | (planar ? USES_Y : 0), error};
    if (!read_states(&reading) || !read_initial_and_exact(&reading) || !read_geometry(&reading) ||
        !read_formula_keys(&reading) || !read_boundaries(&reading, AXIS_X) ||
        (planar && !read_boundaries(&reading, AXIS_Y))) {
        return false;
    }
    problem->formulas = formulas_of(set);
    if (problem->symmetry == SYMMETRY_AXIAL) {
        problem->area.value = circumference;
    }
    note_origins(input, &problem->formulas);
    problem->solid = (Formula){formula_set_solid, set, USES_X | USES_Y,
                               origin_of_solid(input, &set->solid, error)};
    return problem->solid.origin != NULL;
}

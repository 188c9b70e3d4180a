// From entries to a problem: defaults, values, and the checks that involve several keys.
#include "io/input/input.h"

#include <string.h>

#include "io/input/stages.h"
#include "io/input/text/text.h"

static bool add_defaults(Input *input, Error *error) {
    input->problem.grid.dimensions = input_has_key(input, "grid", "ny") ? 2 : 1;
    if (words_find("single", document_value(&input->document, "scheme", "precision", "")) == 0 &&
        !input_add_default(input, "output", "precision", "single", error)) {
        return false;
    }
    if ((input_has_key(input, "solid", "where") || input_has_outline(input)) &&
        !input_add_default(input, "solid", "walls", "auto", error)) {
        return false;
    }
    // A checkpoint that does not name the corner fix is from a version without it.
    const bool may_have_solid =
        input_has_key(input, "solid", "walls") || input_has_key(input, "initial", "file");
    if (may_have_solid && !key_reason_to_ignore(key_find("solid", "corner_fix"), input) &&
        !input_add_default(input, "solid", "corner_fix", input->is_resumed ? "off" : "on", error)) {
        return false;
    }
    for (const Key *key = all_keys().first; key < all_keys().end; key++) {
        const Entry *entry = document_find(&input->document, key->section, key->name);
        const char *reason = key_reason_to_ignore(key, input);
        if (!entry && (key->flags & KEY_REQUIRED)) {
            return REFUSE(error, "%s: %s.%s is not set", input->source, key->section, key->name);
        }
        if (entry && reason) {
            WARN(&input->warnings, no_effect, entry->origin, reason);
        }
        if (key->fallback && !reason && !input_has_key(input, key->section, key->rival) &&
            !input_add_default(input, key->section, key->name, key->fallback, error)) {
            return false;
        }
    }
    return true;
}

static bool resolve_values(Input *input, Scope *scope, Error *error) {
    const Document *document = &input->document;
    for (const Entry *entry = document->entries; entry < document_end(document); entry++) {
        const Key *key = entry_is_key(entry) ? key_find(entry->section, entry->key) : NULL;
        double constant;
        if (key && strcmp(key->section, "constants") == 0 &&
            !scope_number(scope, entry, &constant, error)) {
            return false;
        }
        if (key && !(key->flags & KEY_OPTION) && !resolve_value(input, scope, key, entry, error)) {
            return false;
        }
    }
    return true;
}

// Even those that nothing uses.
static bool read_defines(Scope *scope, Error *error) {
    const Document *document = scope->document;
    bool ok = true;
    for (const Entry *entry = document->entries; ok && entry < document_end(document); entry++) {
        ok = !entry_is_define(entry) || scope_number(scope, entry, &(double){0}, error);
    }
    return ok;
}

static bool check_extent(const Input *input, Axis axis, Error *error) {
    const Grid *grid = &input->problem.grid;
    const char *low = axis == AXIS_X ? "xmin" : "ymin", *high = axis == AXIS_X ? "xmax" : "ymax";
    const bool high_was_set =
        document_find(&input->document, "grid", high)->provenance != FROM_DEFAULT;
    const char *origin = input_origin(input, "grid", high_was_set ? high : low);
    const double spacing = grid_spacing(grid, axis);
    const double farthest = fmax(fabs(grid->min[axis]), fabs(grid->max[axis]));
    if (grid->max[axis] <= grid->min[axis]) {
        return REFUSE(error, "%s: %s (%g) must be greater than %s (%g)", origin, high,
                      grid->max[axis], low, grid->min[axis]);
    }
    return (spacing > 1e-14 * farthest && spacing > 1e-100 && farthest < 1e100) ||
           REFUSE(error,
                  "%s: cells of size %g at %g are beyond the limits: sizes from 1e-100 to "
                  "1e100, and at least 1e-14 of the coordinates",
                  origin, spacing, farthest);
}

static bool resolve_axis(Input *input, Error *error) {
    const Problem *problem = &input->problem;
    const char *origin = input_origin(input, "problem", "geometry");
    if (problem->symmetry == SYMMETRY_PLANAR) {
        return true;
    }
    if (problem->grid.dimensions == 1) {
        return REFUSE(error,
                      "%s: an axisymmetric problem needs grid.ny; in 1D, problem.area = x is "
                      "cylindrical flow",
                      origin);
    }
    if (problem->grid.min[AXIS_Y] < 0) {
        return REFUSE(error, "%s: y is the radius, so grid.ymin cannot be %g", origin,
                      problem->grid.min[AXIS_Y]);
    }
    Entry *bottom = document_find(&input->document, "boundary", "bottom");
    const Entry *top = document_find(&input->document, "boundary", "top");
    if (words_find("periodic", bottom->value) == 0 || words_find("periodic", top->value) == 0) {
        return REFUSE(error, "%s: y is the radius, so the bottom and top cannot be periodic",
                      origin);
    }
    if (problem->grid.min[AXIS_Y] == 0 && words_find("wall", bottom->value) != 0) {
        if (bottom->provenance != FROM_DEFAULT) {
            WARN(&input->warnings, no_effect, bottom->origin, "where that boundary is the axis");
        }
        bottom->value = "wall";
    }
    return true;
}

static bool resolve_walls(Input *input, Error *error) {
    Problem *problem = &input->problem;
    // Version 1.1 gave the central schemes staircase walls, and its runs go on with them.
    const bool can_cut = problem->grid.dimensions == 2 && problem->equations == EQUATIONS_EULER &&
                         !(input->predates_band && problem_needs(problem).central);
    problem->has_cut_cell_walls =
        problem->has_solid && can_cut && problem->walls != WALLS_STAIRCASE;
    return can_cut || problem->walls != WALLS_CUT_CELL ||
           REFUSE(error, "%s: cut-cell (smooth) walls need a gas in 2D",
                  input_origin(input, "solid", "walls"));
}

// A constant or define that only an override names, and nothing uses, is probably misspelt.
static void warn_of_unused_overrides(Input *input, const Scope *scope) {
    for (int i = 0; i < input->document.count; i++) {
        const Entry *entry = &input->document.entries[i];
        if (entry->provenance == FROM_OVERRIDE && entry_is_named(entry) &&
            !scope->numbers[i].used) {
            WARN(&input->warnings, unused_override, entry->origin,
                 entry_is_define(entry) ? "define" : "constant");
        }
    }
}

static bool has_temperature(const Document *document) {
    bool found = false;
    for (int i = 0; i < document->count; i++) {
        const Entry *entry = &document->entries[i];
        found |= entry_is_key(entry) && state_name_of(entry->section) &&
                 strcmp(entry->key, "temperature") == 0;
    }
    return found;
}

// A constant or define may take the name of a key of [problem], but only expressions see it.
static void warn_if_shadowed(Input *input, const Scope *scope, const char *key, double value) {
    const Entry *entry = document_find_name(&input->document, key, true);
    const Expression *own =
        entry ? &scope->numbers[entry - input->document.entries].expression : NULL;
    if (own && (own->uses || fabs(own->value - value) > 1e-12 * value)) {
        WARN(&input->warnings, shadowed_gas_property, entry->origin, key, value);
    }
}

static void warn_of_shadowed_gas_properties(Input *input, const Scope *scope) {
    const Problem *problem = &input->problem;
    if (problem->equations == EQUATIONS_EULER) {
        warn_if_shadowed(input, scope, "gamma", problem->eos.gamma);
    }
    if (has_temperature(&input->document)) {
        warn_if_shadowed(input, scope, "gas_constant", problem->eos.gas_constant);
    }
}

static void warn_of_wrong_solution(Input *input) {
    const Problem *problem = &input->problem;
    const bool along_axis =
        problem->symmetry == SYMMETRY_AXIAL && !(problem->formulas.uses[ROLE_INITIAL] & USES_Y);
    if (problem->exact == EXACT_RIEMANN &&
        ((problem->has_area && !along_axis) || problem->has_solid || problem->periodic[AXIS_X])) {
        WARN(&input->warnings, exact_not_planar, input_origin(input, "exact", "solver"));
    }
    if ((problem->exact == EXACT_RIEMANN || problem->exact == EXACT_NOZZLE) &&
        problem_has_gravity(problem)) {
        WARN(&input->warnings, exact_without_gravity, input_origin(input, "exact", "solver"));
    }
}

static void warn_of_misleading_choices(Input *input) {
    const Problem *problem = &input->problem;
    const SchemeNeeds needs = problem_needs(problem);
    if (problem_has_gravity(problem) &&
        (needs.order == 1 || needs.spurious_currents || needs.noisy_option)) {
        WARN(&input->warnings, not_hydrostatic,
             problem->gravity[has_gravity_along(problem, AXIS_Y)].origin, problem->scheme->name);
    }
    if (problem->tracer_count > 0 && stops_when_steady(&problem->time)) {
        WARN(&input->warnings, steady_with_tracers, input_origin(input, "problem", "tracers"));
    }
    for (int side = 0; stops_when_steady(&problem->time) && side < SIDE_COUNT; side++) {
        if (problem->formulas.uses[side] & USES_TIME) {
            WARN(&input->warnings, steady_with_timed_boundary, problem->formulas.origin[side]);
        }
    }
}

bool input_resolve(Input *input, Catalog catalog, Error *error) {
    Problem *problem = &input->problem;
    Scope scope;
    problem->exact = EXACT_NONE;
    problem->grid = (Grid){.cells = {1, 1}, .max = {1, 1}};
    if (!add_defaults(input, error) || !scope_create(&scope, &input->document, error) ||
        !resolve_values(input, &scope, error)) {
        return false;
    }
    if (problem->grid.dimensions == 1) {
        problem->grid.min[AXIS_Y] = 0;
        problem->grid.max[AXIS_Y] = 1;
    }
    scope.scalar_law = problem->equations != EQUATIONS_EULER;
    const bool ok =
        check_extent(input, AXIS_X, error) &&
        (problem->grid.dimensions == 1 || check_extent(input, AXIS_Y, error)) &&
        resolve_axis(input, error) && resolve_scheme(input, &scope, catalog, error) &&
        read_defines(&scope, error) && resolve_tracers(input, error) &&
        resolve_probes(input, &scope, error) && resolve_outline(input, error) &&
        resolve_formulas(input, &scope, error) && resolve_walls(input, error) &&
        resolve_output_times(input, &scope, error) && resolve_output_fields(input, error) &&
        check_output_count(input, problem->time.end, error) && write_resolved_text(input, error);
    if (ok) {
        warn_of_late_outputs(input);
        warn_of_unused_overrides(input, &scope);
        warn_of_shadowed_gas_properties(input, &scope);
        warn_of_wrong_solution(input);
        warn_of_misleading_choices(input);
    }
    return ok;
}

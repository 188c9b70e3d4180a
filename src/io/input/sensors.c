// What only observes the flow: tracers and probes.
#include "io/input/stages.h"

#include <string.h>
#include <strings.h>

#include "io/input/expression/tokens.h"
#include "io/input/text/text.h"

enum { LONGEST_NAME = 40 };

static bool check_name(const char *name, const char *kind, const char *origin, Error *error) {
    return (is_identifier(name) && strlen(name) <= LONGEST_NAME) ||
           REFUSE(error,
                  "%s: a %s cannot be called '%.60s'; use up to %d letters, digits and "
                  "underscores, and start with a letter",
                  origin, kind, name, LONGEST_NAME);
}

static bool add_tracer(Problem *problem, const char *name, const char *origin, Error *error) {
    for (int tracer = 0; tracer < problem->tracer_count; tracer++) {
        if (strcasecmp(problem->tracer_names[tracer], name) == 0) {
            return REFUSE(error, "%s: '%s' is named twice", origin, name);
        }
    }
    if (problem->tracer_count == MAX_TRACERS) {
        return REFUSE(error, "%s: more tracers than the limit of %d", origin, MAX_TRACERS);
    }
    problem->tracer_names[problem->tracer_count++] = name;
    return check_name(name, "tracer", origin, error);
}

bool resolve_tracers(Input *input, Error *error) {
    const Entry *entry = document_find(&input->document, "problem", "tracers");
    if (!entry) {
        return true;
    }
    if (input->problem.equations != EQUATIONS_EULER) {
        return REFUSE(error, "%s: tracers are advected by a gas, and this is a scalar law",
                      entry->origin);
    }
    char *list = arena_copy(&input->arena, entry->value, strlen(entry->value), error), *rest;
    bool ok = list != NULL;
    for (const char *name; ok && (name = strtok_r(list, ", \t", &rest)); list = NULL) {
        ok = add_tracer(&input->problem, name, entry->origin, error);
    }
    return ok && (input->problem.tracer_count > 0 ||
                  REFUSE(error, "%s: expected names, with commas", entry->origin));
}

static bool read_probe(Input *input, Scope *scope, const Entry *first, Probe *probe, Error *error) {
    *probe = (Probe){probe_name_of(first->section), first->origin};
    for (int axis = 0; axis < input->problem.grid.dimensions; axis++) {
        const char *key = axis == AXIS_X ? "x" : "y";
        const Entry *entry = document_find(&input->document, first->section, key);
        if (!entry) {
            return REFUSE(error, "%s: [%s] has no %s", first->origin, first->section, key);
        }
        if (!scope_number(scope, entry, &probe->position[axis], error)) {
            return false;
        }
    }
    return check_name(probe->name, "probe", first->origin, error);
}

// One warning for all, since there may be hundreds.
static void warn_of_y_in_1d(Input *input) {
    const Entry *first = NULL;
    int count = 0;
    for (int i = 0; i < input->document.count; i++) {
        const Entry *entry = &input->document.entries[i];
        if (entry_is_key(entry) && probe_name_of(entry->section) && strcmp(entry->key, "y") == 0) {
            first = count++ ? first : entry;
        }
    }
    if (first) {
        WARN(&input->warnings, no_effect, first->origin,
             count > 1 ? "in 1D, nor has the y of any other probe" : "in 1D");
    }
}

bool resolve_probes(Input *input, Scope *scope, Error *error) {
    Problem *problem = &input->problem;
    Probe *probes = arena_allocate(&input->arena, MAX_PROBES, sizeof *probes, error);
    problem->probes = probes;
    bool ok = probes != NULL;
    for (int i = 0; ok && i < input->document.count; i++) {
        const Entry *entry = &input->document.entries[i];
        if (probe_name_of(entry->section) && entry_opens_section(&input->document, entry)) {
            ok = (problem->probe_count < MAX_PROBES ||
                  REFUSE(error, "%s: more probes than the limit of %d", entry->origin,
                         MAX_PROBES)) &&
                 read_probe(input, scope, entry, &probes[problem->probe_count], error);
            problem->probe_count += ok;
        }
    }
    if (problem->grid.dimensions == 1) {
        warn_of_y_in_1d(input);
    }
    return ok;
}

// What only observes the flow: tracers and probes.
#include "io/input/resolve.h"

#include <string.h>
#include <strings.h>

#include "io/input/text.h"
#include "io/input/tokens.h"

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
        return REFUSE(error, "%s: tracers ride on a gas, and this is a scalar law", entry->origin);
    }
    char *list = arena_copy(&input->arena, entry->value, strlen(entry->value), error), *rest;
    bool ok = list != NULL;
    for (const char *name; ok && (name = strtok_r(list, ", \t", &rest)); list = NULL) {
        ok = add_tracer(&input->problem, name, entry->origin, error);
    }
    return ok && (input->problem.tracer_count > 0 ||
                  REFUSE(error, "%s: expected names, with commas", entry->origin));
}

// The list in output.fields.
#include "io/input/stages.h"

#include <string.h>
#include <strings.h>

#include "io/input/text/text.h"

static bool refuse_name(const char *name, const char *origin, Error *error) {
    Nearest nearest = nearest_start(name);
    Phrase names = {""};
    for (DerivedField field = 0; field < DERIVED_COUNT; field++) {
        nearest_offer(&nearest, derived_name(field), strlen(derived_name(field)));
        names = phrase("%s%s%s", names.text, field ? ", " : "", derived_name(field));
    }
    return REFUSE(
        error, "%s: '%.60s' is not one of the fields that can be added (%s); the nearest is '%s'",
        origin, name, names.text, nearest.text);
}

static bool add_field(Input *input, const char *name, const char *origin, Error *error) {
    DerivedField field = 0;
    while (field < DERIVED_COUNT && strcasecmp(name, derived_name(field)) != 0) {
        field++;
    }
    if (field == DERIVED_COUNT) {
        return refuse_name(name, origin, error);
    }
    if (field != DERIVED_SCHLIEREN && input->problem.equations != EQUATIONS_EULER) {
        return REFUSE(error, "%s: %s needs a gas, and this is a scalar law", origin, name);
    }
    if (field == DERIVED_VORTICITY && input->problem.grid.dimensions == 1) {
        return REFUSE(error, "%s: a 1D flow has no vorticity", origin);
    }
    input->output.derived[field] = true;
    return true;
}

bool resolve_output_fields(Input *input, Error *error) {
    const Entry *entry = document_find(&input->document, "output", "fields");
    if (!entry || strcasecmp(entry->value, "none") == 0) {
        return true;
    }
    char *list = arena_copy(&input->arena, entry->value, strlen(entry->value), error), *rest;
    bool ok = list != NULL, is_empty = true;
    for (const char *name; ok && (name = strtok_r(list, ", \t", &rest)); list = NULL) {
        ok = add_field(input, name, entry->origin, error);
        is_empty = false;
    }
    return ok && (!is_empty || REFUSE(error, "%s: expected names, with commas", entry->origin));
}

// The [scheme] section, and the Courant number that goes with it.
#include "io/input/resolve.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "io/input/text.h"

static bool find_scheme(Input *input, Catalog catalog, Error *error) {
    const Entry *entry = document_find(&input->document, "scheme", "name");
    Nearest nearest = nearest_start(entry->value);
    for (const Scheme *scheme = catalog.schemes; scheme < catalog.schemes + catalog.count;
         scheme++) {
        if (strcasecmp(scheme->name, entry->value) == 0) {
            input->problem.scheme = scheme;
            return true;
        }
        nearest_offer(&nearest, scheme->name, strlen(scheme->name));
    }
    return REFUSE(error, "%s: unknown scheme '%.60s'; the nearest is '%s'", entry->origin,
                  entry->value, nearest.text);
}

// What follows "name=" in a scheme's options, or NULL.
static const char *find_option(const Scheme *scheme, const char *name) {
    char pattern[NAME_SIZE];
    snprintf(pattern, sizeof pattern, " %s=", name);
    const char *found = strstr(scheme->options, pattern);
    return found ? found + strlen(pattern) : NULL;
}

static bool resolve_option(Input *input, Scope *scope, const Key *key, Error *error) {
    const Scheme *scheme = input->problem.scheme;
    const char *option = find_option(scheme, key->name);
    if (option && !input_add_default(input, key->section, key->name, option, error)) {
        return false;
    }
    const Entry *entry = document_find(&input->document, key->section, key->name);
    if (!option) {
        return !entry ||
               REFUSE(error, "%s: %s has no option '%s'; %s%s", entry->origin, scheme->name,
                      key->name, scheme->options[0] ? "it has" : "it has none", scheme->options);
    }
    const bool restricted = option[strcspn(option, "| ")] == '|';
    if (restricted && words_find(option, entry->value) < 0) {
        return refuse_word(entry, option, error);
    }
    return resolve_value(input, scope, key, entry, error);
}

static bool resolve_courant_number(Input *input, Error *error) {
    TimeControl *time = &input->problem.time;
    const SchemeNeeds needs = problem_needs(&input->problem);
    if (time->cfl > needs.cfl_limit) {
        return REFUSE(error, "%s: cfl = %g is above the limit of %.4g for %s",
                      input_origin(input, "time", "cfl"), time->cfl, needs.cfl_limit,
                      input->problem.scheme->name);
    }
    time->cfl = time->cfl > 0 ? time->cfl : needs.default_cfl;
    return time->dt > 0 ||
           input_add_default(input, "time", "cfl", number_text(time->cfl).text, error);
}

bool resolve_scheme(Input *input, Scope *scope, Catalog catalog, Error *error) {
    if (!find_scheme(input, catalog, error)) {
        return false;
    }
    for (const Key *key = all_keys().first; key < all_keys().end; key++) {
        if ((key->flags & KEY_OPTION) && !resolve_option(input, scope, key, error)) {
            return false;
        }
    }
    if (input->problem.options.entropy_limiter && input->problem.equations == EQUATIONS_EULER) {
        return REFUSE(error, "%s: the entropy limiter is for scalar laws only",
                      input_origin(input, "scheme", "entropy_limiter"));
    }
    return resolve_courant_number(input, error);
}

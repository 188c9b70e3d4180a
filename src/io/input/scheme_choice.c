// The [scheme] section, and the Courant number that goes with it.
#include "io/input/stages.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "io/input/text/text.h"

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

// Why an option has no effect with the others, or NULL if it has.
static const char *reason_to_ignore(const Problem *problem, const char *name) {
    const SchemeOptions *options = &problem->options;
    const bool entropy = strcmp(name, "entropy_fix") == 0, linear = strcmp(name, "linear_fix") == 0;
    const bool width = strcmp(name, "entropy_width") == 0;
    if (strcmp(name, "omega") == 0 && options->coefficients != COEFFICIENTS_PRINTED) {
        return "without coefficients = printed";
    }
    if (strcmp(name, "steepening") == 0 && problem->equations == EQUATIONS_BURGERS) {
        return "with Burgers' equation, which has no contacts";
    }
    if (strcmp(name, "shock_fix") == 0 && flux_damps_contacts(options)) {
        return "with this flux, which damps contacts and shear everywhere";
    }
    if (!entropy && !linear && !width) {
        return NULL;
    }
    if (options->viscosity == VISCOSITY_QUADRATIC) {
        return "with viscosity = quadratic";
    }
    if (options->compression == COMPRESSION_ALL) {
        return "with compression = all";
    }
    if (problem->equations == EQUATIONS_ADVECTION) {
        if (entropy || options->linear_fix == 0) {
            return linear ? NULL : "with advection, which has no nonlinear field";
        }
        return linear && options->entropy_width == ENTROPY_WIDTH_LOCAL
                   ? "with advection, unless entropy_width = step"
                   : NULL;
    }
    if (linear && problem->equations == EQUATIONS_BURGERS) {
        return "with Burgers' equation, which has no linear field";
    }
    return width && options->entropy_fix == 0 && options->linear_fix == 0 ? "with entropy_fix = 0"
                                                                          : NULL;
}

// A resolved input spells out every default, so in a file only another value is the user's choice.
static bool is_chosen(const Entry *entry, const char *fallback) {
    const size_t length = strcspn(fallback, "| ");
    return entry->provenance == FROM_OVERRIDE || strlen(entry->value) != length ||
           strncasecmp(entry->value, fallback, length) != 0;
}

static void warn_of_ignored_options(Input *input) {
    for (const Key *key = all_keys().first; key < all_keys().end; key++) {
        const char *fallback =
            key->flags & KEY_OPTION ? find_option(input->problem.scheme, key->name) : NULL;
        const char *reason = fallback ? reason_to_ignore(&input->problem, key->name) : NULL;
        const Entry *entry = document_find(&input->document, key->section, key->name);
        if (reason && is_chosen(entry, fallback)) {
            WARN(&input->warnings, no_effect, entry->origin, reason);
        }
    }
}

static void warn_of_instability(Input *input, SchemeNeeds needs) {
    const Problem *problem = &input->problem;
    if (needs.stable_cfl == 0) {
        WARN(&input->warnings, unstable_options, input_origin(input, "scheme", "integrator"),
             problem->scheme->name,
             problem->options.integrator == INTEGRATOR_EULER ? "integrator = rk3"
                                                             : "entropy_width = local");
    } else if (problem->time.dt == 0 && problem->time.cfl > needs.stable_cfl * (1 + 1e-12)) {
        WARN(&input->warnings, unstable_cfl, input_origin(input, "time", "cfl"),
             problem->scheme->name, problem->time.cfl,
             floor(1000 * needs.stable_cfl + 1e-9) / 1000);
    }
}

static void warn_of_noise(Input *input) {
    const char *option = problem_needs(&input->problem).noisy_option;
    if (option && input->problem.equations == EQUATIONS_EULER) {
        WARN(&input->warnings, noisy_option, input_origin(input, "scheme", option),
             input->problem.scheme->name);
    }
}

static void warn_of_compressed_shear(Input *input) {
    const Problem *problem = &input->problem;
    const Compression kind = problem->options.compression;
    if ((kind == COMPRESSION_ALL || kind == COMPRESSION_LINEAR) && problem->grid.dimensions == 2 &&
        problem->equations == EQUATIONS_EULER) {
        WARN(&input->warnings, compressed_shear, input_origin(input, "scheme", "compression"));
    }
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
    if (time->dt == 0 &&
        !input_add_default(input, "time", "cfl", number_text(time->cfl).text, error)) {
        return false;
    }
    warn_of_instability(input, needs);
    return true;
}

bool resolve_scheme(Input *input, Scope *scope, Catalog catalog, Error *error) {
    const Entry *name = document_find(&input->document, "scheme", "name");
    input->problem.scheme = scheme_named(catalog, name->value, name->origin, error);
    if (!input->problem.scheme) {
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
    if (input->problem.precision == PRECISION_SINGLE &&
        input->problem.equations != EQUATIONS_EULER) {
        return REFUSE(error,
                      "%s: single precision is for the Euler equations; scalar laws run in double",
                      input_origin(input, "scheme", "precision"));
    }
    warn_of_ignored_options(input);
    warn_of_compressed_shear(input);
    warn_of_noise(input);
    return resolve_courant_number(input, error);
}

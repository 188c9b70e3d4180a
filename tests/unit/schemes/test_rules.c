// The schemes' rules, against the limits that docs/schemes.md states.
#include "support/lines.h"

TestSuite(rules, .init = require_this_cpu);

static SchemeNeeds needs_of(const char *scheme, SchemeOptions options) {
    return scheme_needs(scheme_named(scheme), &options);
}

#define EULER .integrator = INTEGRATOR_EULER
#define QUADRATIC .viscosity = VISCOSITY_QUADRATIC
#define STEP_FIX(width) .entropy_width = ENTROPY_WIDTH_STEP, .entropy_fix = (width)

Test(rules, give_the_documented_courant_numbers) {
    static const struct {
        const char *scheme;
        SchemeOptions options;
        double usual, warned_above, refused_above;
    } cases[] = {
        {"hancock", {0}, 0.9, 1, 1},
        {"weno5", {0}, 0.8, 1, 1},
        {"hybrid", {STEP_FIX(0.43)}, 0.75, 0.866, 0.866},
        {"hybrid", {STEP_FIX(0.44)}, 0.75, 0.86, 0.866},
        {"roe", {QUADRATIC}, 0.75, 0.866, 0.866},
        {"ult1", {QUADRATIC, .limiter = LIMITER_MC}, 0.75, 0.75, 0.866},
        {"ult1c", {0}, 0.9, 1, 1},
        {"ult1c", {.compression = COMPRESSION_ALL}, 0.75, 0.75, 0.866},
        {"mnt", {.alpha = 1}, 0.9, 1, 1},
        {"mnt", {.alpha = 0.5}, 0.9, 0.99, 1},
        {"mnt", {.alpha = 1, .weighting = WEIGHTING_NONE}, 0.9, 0.99, 1},
        {"muscl", {.kappa = 1.0 / 3}, 0.4, 1, 1},
        {"muscl", {.kappa = -1}, 0.4, 0.625, 1},
        {"muscl", {.kappa = -1, STEP_FIX(0.5)}, 0.4, 0.5, 1},
        {"muscl", {EULER, .limiter = LIMITER_NONE}, 0.05, 0, 2.0 / 3},
        {"osher_chakravarthy", {EULER, .kappa = 0}, 0.4, 0.5, 2.0 / 3},
        {"osher_chakravarthy", {EULER, .kappa = 0.75}, 0.2, 0.2, 2.0 / 3},
        {"tven2", {EULER}, 0.4, 0, 1},
        {"tven4", {EULER, .eno = ENO_OFF}, 0.8, 1, 1},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const SchemeNeeds needs = needs_of(cases[i].scheme, cases[i].options);
        const double printed_digits = 5e-5;
        cr_expect(fabs(needs.default_cfl - cases[i].usual) < printed_digits &&
                      fabs(needs.stable_cfl - cases[i].warned_above) < printed_digits &&
                      fabs(needs.cfl_limit - cases[i].refused_above) < printed_digits,
                  "case %zu: %g, %g, %g", i, needs.default_cfl, needs.stable_cfl, needs.cfl_limit);
    }
}

Test(rules, name_the_options_that_are_noisy_in_a_gas) {
    static const struct {
        const char *scheme;
        SchemeOptions options;
        const char *noisy;
    } cases[] = {
        {"muscl", {.kappa = 1.0 / 3}, ""},
        {"muscl", {.kappa = 0}, "kappa"},
        {"muscl", {.kappa = 1}, "kappa"},
        {"muscl", {.kappa = 1, .limiter = LIMITER_NONE}, ""},
        {"muscl", {.kappa = 1.0 / 3, EULER}, "integrator"},
        {"osher_chakravarthy", {.kappa = 0}, ""},
        {"stg", {.alpha = 2}, ""},
        {"stg", {.flux_slope = FLUX_SLOPE_LIMITED}, "flux_slope"},
        {"stgu", {.alpha = 1}, ""},
        {"stgu", {.alpha = 1.5}, "alpha"},
        {"stgc", {.start = AUTOMATIC}, ""},
        {"stgc", {.start = 0.5}, "start"},
        {"mnt", {.weighting = WEIGHTING_MINMOD}, "weighting"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const char *noisy = needs_of(cases[i].scheme, cases[i].options).noisy_option;
        cr_expect(strcmp(noisy ? noisy : "", cases[i].noisy) == 0, "case %zu", i);
    }
}

static bool is_listed(const char *name, const char *list) {
    const char *found = strstr(list, name);
    while (found && (found[-1] != ' ' || found[strlen(name)] != ' ')) {
        found = strstr(found + 1, name);
    }
    return found != NULL;
}

Test(rules, class_the_schemes_as_the_docs_do) {
    const Catalog catalog = scheme_catalog();
    for (int i = 0; i < catalog.count; i++) {
        const char *name = catalog.schemes[i].name;
        const SchemeNeeds needs = needs_of(name, (SchemeOptions){.alpha = 1});
        const bool central = is_listed(name, " lxf ord stg stg2 stgu stgc mnt ");
        cr_expect(needs.central == central && (needs.order == 1) == is_listed(name, " roe lxf ") &&
                      needs.full_viscosity == is_listed(name, " lxf ord ") &&
                      needs.keeps_slopes == is_listed(name, " mnt ") &&
                      needs.averages_per_step == (central || is_listed(name, " hybrid ")),
                  "%s", name);
    }
}

static bool compresses(double start, double time, double dt, int dimensions) {
    SchemeOptions options = {.epsilon = 0.625, .start = start};
    needs_of("stgc", options).schedule((Moment){time, dt, 10, dimensions}, &options);
    return options.epsilon == 0.625;
}

Test(rules, stgc_compresses_in_the_last_tenth_for_at_most_16_steps_or_2_in_2d) {
    cr_expect(compresses(AUTOMATIC, 9.1, 0.1, 1) && !compresses(AUTOMATIC, 8.9, 0.1, 1));
    cr_expect(compresses(AUTOMATIC, 9.84, 0.01, 1) && !compresses(AUTOMATIC, 9.83, 0.01, 1));
    cr_expect(compresses(AUTOMATIC, 9.98, 0.01, 2) && !compresses(AUTOMATIC, 9.97, 0.01, 2));
    cr_expect(compresses(0.5, 5, 0.01, 2) && !compresses(0.5, 4.99, 0.01, 2));
}

#include "schemes/catalog.h"

#include <math.h>

enum {
#define SCHEME(name, ...) INDEX_##name,
#include "schemes/catalog.def"
#undef SCHEME
    SCHEME_COUNT
};

static SchemeNeeds scheme_needs(const Scheme *scheme, const SchemeOptions *options) {
    SchemeNeeds needs = {.halo = scheme->reach + scheme->stages * REPAIR_ROUNDS,
                         .default_cfl = scheme->default_cfl,
                         .cfl_limit = 1};
    // Q(ν) = ν² + ¼ must not pass 1 (Harten 3.2). He ran it at 0.75.
    if (options->viscosity == VISCOSITY_QUADRATIC) {
        needs.cfl_limit = sqrt(0.75);
        needs.default_cfl = 0.75;
    }
    return needs;
}

static const Scheme schemes[SCHEME_COUNT] = {
#define SCHEME(name, kernel, reach, stages, cfl, options, summary)                                 \
    {INDEX_##name, #name, summary, options, scheme_needs, reach, stages, cfl},
#include "schemes/catalog.def"
#undef SCHEME
};

#define SCHEME(name, kernel, reach, stages, ...)                                                   \
    _Static_assert((reach) + (stages)*REPAIR_ROUNDS <= MAX_HALO, "raise MAX_HALO for " #name);
#include "schemes/catalog.def"
#undef SCHEME

Catalog scheme_catalog(void) {
    return (Catalog){schemes, SCHEME_COUNT};
}

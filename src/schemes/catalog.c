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
    if (options->viscosity == VISCOSITY_QUADRATIC || options->compression == COMPRESSION_ALL ||
        scheme->index == INDEX_hybrid) {
        needs.cfl_limit = sqrt(0.75);
        needs.default_cfl = 0.75;
    }
    // One stage of three, and then only the limiter keeps it stable: up to 2/3 with κ = -1.
    if (options->integrator == INTEGRATOR_EULER) {
        needs.halo /= 3;
        needs.cfl_limit = 2.0 / 3;
    }
    needs.keeps_slopes = scheme->index == INDEX_mnt;
    needs.full_viscosity =
        scheme->index == INDEX_ord || (scheme->index == INDEX_lxf && !options->staggered);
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

// The compression is antidiffusion, and turns into noise if it goes on. In Nessyahu and Tadmor's
// runs the last tenth is never more than 16 steps. In 2D the sweeps feed each other's noise.
bool scheme_is_closing(const Problem *problem, double time, double dt) {
    const double end = problem->time.end, most_steps = problem->grid.dimensions == 1 ? 16 : 2;
    if (problem->options.start != AUTOMATIC) {
        return time >= problem->options.start * end;
    }
    return time >= 0.9 * end && end - time < (most_steps + 0.5) * dt;
}

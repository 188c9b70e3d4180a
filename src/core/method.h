// What the rest of the program knows of a scheme. The schemes are listed in schemes/catalog.def.
#pragma once

#include <stdbool.h>

typedef enum {
    LIMITER_MINMOD,
    LIMITER_MC,
    LIMITER_VANLEER,
    LIMITER_SUPERBEE,
    LIMITER_NONE
} Limiter;
typedef enum { FLUX_HLLC, FLUX_HLL, FLUX_RUSANOV, FLUX_ROE } Flux;
typedef enum { VISCOSITY_ABS, VISCOSITY_QUADRATIC } Viscosity;
typedef enum { ENTROPY_WIDTH_LOCAL, ENTROPY_WIDTH_STEP } EntropyWidth;
typedef enum {
    COMPRESSION_CONTACT,
    COMPRESSION_ALL,
    COMPRESSION_LINEAR,
    COMPRESSION_CONVERGING
} Compression;
typedef enum { AVERAGE_ROE, AVERAGE_ARITHMETIC } Average;
typedef enum { FLUX_SLOPE_JACOBIAN, FLUX_SLOPE_LIMITED } FluxSlope;
typedef enum { SLOPES_COMPONENT, SLOPES_CHARACTERISTIC, SLOPES_CONTACT, SLOPES_CONTACT_ACM } Slopes;
typedef enum { WEIGHTING_POWER, WEIGHTING_MINMOD, WEIGHTING_NONE } Weighting;
typedef enum { INTEGRATOR_RK3, INTEGRATOR_EULER } Integrator;
typedef enum { ENO_FOURTH, ENO_THIRD, ENO_OFF } Eno;
typedef enum { COEFFICIENTS_DERIVED, COEFFICIENTS_PRINTED } Coefficients;

enum { AUTOMATIC = -1 }; // for a number that may be `auto`

// The keys of [scheme]. Those that a scheme lacks stay zero.
typedef struct {
    Limiter limiter;
    Flux flux;
    Viscosity viscosity;
    EntropyWidth entropy_width;
    Compression compression;
    Average average;
    FluxSlope flux_slope;
    Slopes slopes;
    Weighting weighting;
    Integrator integrator;
    Eno eno;
    Coefficients coefficients;
    double entropy_fix, linear_fix, alpha, epsilon, start, kappa, q, omega;
    bool shock_fix, staggered, entropy_limiter, uno, linearised, steepening;
} SchemeOptions;

static inline bool flux_damps_contacts(const SchemeOptions *options) {
    return options->flux == FLUX_HLL || options->flux == FLUX_RUSANOV;
}

// Where a step lies in its run.
typedef struct {
    double time, dt, end;
    int dimensions;
} Moment;

// What a scheme with given options asks of the sweep.
typedef struct {
    int halo; // cells on either side that a new value depends on
    double default_cfl;
    double cfl_limit;  // a Courant number above this is refused
    double stable_cfl; // one above this is warned of; zero if no step is short enough
    // Its order on smooth waves at a fixed Courant number, or zero if unstated. With 1, ghost cells
    // and tracers have no slopes either.
    int order;
    bool central;             // it has no Riemann solver
    bool spurious_currents;   // under gravity it leaves no gas at rest, though of second order
    bool unlimited;           // it rings at jumps
    const char *noisy_option; // unless NULL, the option that leaves noise in smooth waves of a gas
    bool keeps_slopes;        // in 1D the slopes are part of the state
    bool full_viscosity;      // Lax-Friedrichs viscosity, the most that a stable scheme can have
    bool averages_per_step;   // its viscosity is an amount per step, however short that is
    bool pairs_cells;         // a jump on a face leaves cells in equal pairs, which have no slopes
    bool most_robust;         // in cold or thin gas, so that no warning recommends another
    // Its imbalance in an atmosphere of scale height H starts sound at Mach factor·(Δx/H)^order.
    // Both are fitted to isothermal atmospheres between walls, of up to 25 scale heights.
    struct HydrostaticError {
        double factor;
        int order;
        bool is_least; // of all the schemes
    } hydrostatic_error;
    // Unless NULL, changes the options for one step.
    void (*schedule)(Moment moment, SchemeOptions *options);
} SchemeNeeds;

// Amends the plain needs of a catalog row. It stands beside the scheme's kernel.
typedef void SchemeRules(const SchemeOptions *options, SchemeNeeds *needs);

typedef struct {
    int index; // in the catalog
    int reach; // of its stencil
    int halo;  // with the positivity repair
    const char *name;
    const char *summary;
    // Its options with their defaults, as " key=default ...". Where it takes only some of a key's
    // words, they follow the default: " limiter=minmod|none".
    const char *options;
    SchemeRules *rules;
    double default_cfl;
} Scheme;

static inline SchemeNeeds scheme_needs(const Scheme *scheme, const SchemeOptions *options) {
    SchemeNeeds needs = {.halo = scheme->halo,
                         .default_cfl = scheme->default_cfl,
                         .cfl_limit = 1,
                         .stable_cfl = 1,
                         .hydrostatic_error = {0.045, 2}};
    needs.averages_per_step =
        options->entropy_width == ENTROPY_WIDTH_STEP && options->entropy_fix > 0;
    scheme->rules(options, &needs);
    needs.stable_cfl = needs.stable_cfl < needs.cfl_limit ? needs.stable_cfl : needs.cfl_limit;
    return needs;
}

typedef struct {
    const Scheme *schemes;
    int count;
} Catalog;

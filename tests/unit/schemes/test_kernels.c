// Properties of every kernel on seeded random lines. This is compiled once for each build of the
// kernels, and needs nothing else of the program, so it also runs on other CPUs.
#include <criterion/criterion.h>

#include "split2d/bundle/bundle.h"
#include "support/lines.h"
#include "support/random.h"

enum { CELLS = 48, TRIALS = 12 };

typedef struct {
    const char *scheme;
    SchemeOptions options;
    double tvd_cfl; // the limit that docs/schemes.md states for scalar laws; zero for none
} Case;

#define ROE .entropy_fix = 0.1

static const Case cases[] = {
    {"hancock", {.limiter = LIMITER_MC}, 0.5},
    {"hancock", {.limiter = LIMITER_MINMOD}, 0.5},
    {"hancock", {.limiter = LIMITER_VANLEER}, 0.5},
    {"hancock", {.limiter = LIMITER_SUPERBEE}, 0.5},
    {"hancock", {.limiter = LIMITER_MC, .flux = FLUX_HLL}},
    {"hancock", {.limiter = LIMITER_MC, .flux = FLUX_ROE}},
    {"weno5"},
    {"weno5", {.flux = FLUX_RUSANOV}},
    {"ppm", {.flux = FLUX_RUSANOV}},
    {"ppm", {0}, 0.5},
    {"ppm", {.steepening = true}, 0.7},
    {"osmp7", {ROE}},
    {"osmp7", {.entropy_fix = 0.5, .entropy_width = ENTROPY_WIDTH_STEP}},
    {"roe", {ROE}, 1},
    {"roe", {.entropy_fix = 0.5}, 1},
    {"roe", {ROE, .entropy_width = ENTROPY_WIDTH_STEP, .linear_fix = 0.5}, 1},
    {"roe", {.viscosity = VISCOSITY_QUADRATIC}, 0.866},
    {"lw"},
    {"hybrid"},
    {"ult1", {ROE}, 1},
    {"ult1", {ROE, .average = AVERAGE_ARITHMETIC}, 1},
    {"ult1", {ROE, .limiter = LIMITER_MC}, 1},
    {"ult1", {ROE, .limiter = LIMITER_VANLEER}, 1},
    {"ult1", {ROE, .limiter = LIMITER_SUPERBEE}, 1},
    {"ult1", {.viscosity = VISCOSITY_QUADRATIC}, 0.74},
    {"ult1", {.viscosity = VISCOSITY_QUADRATIC, .limiter = LIMITER_SUPERBEE}, 0.61},
    {"ult1", {.entropy_fix = 0.5, .limiter = LIMITER_SUPERBEE}, 1},
    {"ult1", {ROE, .entropy_width = ENTROPY_WIDTH_STEP, .linear_fix = 0.1}, 1},
    {"ult1c", {ROE}, 1},
    {"ult1c", {ROE, .compression = COMPRESSION_LINEAR}, 1},
    {"ult1c", {ROE, .compression = COMPRESSION_CONVERGING}, 1},
    {"ult1c", {.compression = COMPRESSION_ALL}},
    {"ult2", {ROE}, 1},
    {"ult2", {.viscosity = VISCOSITY_QUADRATIC}, 0.74},
    {"lxf", {0}, 1},
    {"lxf", {.staggered = true}, 1},
    {"ord", {.alpha = 1}, 0.64},
    {"ord", {.alpha = 2, .uno = true, .flux_slope = FLUX_SLOPE_LIMITED}},
    {"stg", {.alpha = 1}, 0.64},
    {"stg", {.alpha = 1, .flux_slope = FLUX_SLOPE_LIMITED}, 0.64},
    {"stg", {.alpha = 1, .slopes = SLOPES_CHARACTERISTIC, .flux_slope = FLUX_SLOPE_LIMITED}},
    {"stg", {.alpha = 1, .slopes = SLOPES_CONTACT_ACM}},
    {"stg2", {.alpha = 2}, 0.41},
    {"stgu", {.alpha = 1}},
    {"stgu", {.alpha = 1, .slopes = SLOPES_CONTACT, .flux_slope = FLUX_SLOPE_LIMITED}},
    {"stgc", {.epsilon = 0.625}},
    {"mnt", {.alpha = 1.5}},
    {"mnt", {.alpha = 1, .linearised = true}},
    {"muscl", {ROE, .kappa = 1.0 / 3}, 0.4},
    {"muscl", {ROE, .kappa = -1, .integrator = INTEGRATOR_EULER}, 0.66},
    {"muscl", {ROE, .kappa = 0, .integrator = INTEGRATOR_EULER}, 0.5},
    {"muscl", {ROE, .kappa = 0.75}, 0.2},
    {"osher_chakravarthy", {ROE, .kappa = 1.0 / 3}, 0.4},
    {"osher_chakravarthy", {ROE, .kappa = 1.0 / 3, .integrator = INTEGRATOR_EULER}, 0.4},
    {"tven2", {ROE, .q = 2}},
    {"tven4", {ROE, .q = 2}},
    {"tven4", {ROE, .q = 2, .coefficients = COEFFICIENTS_PRINTED, .omega = AUTOMATIC}},
    {"tven4", {ROE, .q = 2, .coefficients = COEFFICIENTS_PRINTED, .integrator = INTEGRATOR_EULER}},
    {"tven4", {ROE, .q = 2, .eno = ENO_THIRD, .integrator = INTEGRATOR_EULER}},
    {"tven2", {ROE, .q = 2, .eno = ENO_OFF, .integrator = INTEGRATOR_EULER}},
    {"tventoro", {ROE, .q = 1}},
};

static const Case *const cases_end = cases + sizeof cases / sizeof cases[0];

// A periodic line with its halo. Beyond the halo it is NaN, which spoils any result that reads it.
typedef struct {
    Conserved cells[LINE_CAPACITY], updated[LINE_CAPACITY];
    Lanes along_shock[LINE_CAPACITY];
    Repairs repairs;
    const Scheme *scheme;
    int halo;
    Line line;
} Ring;

TestSuite(kernels, .init = require_this_cpu);

// Noise, plateaus or a random walk, as the lane and the trial decide.
static void fill_lane(Random *random, int lane, double lowest, Primitive *w) {
    const size_t kind = random_below(random, 3);
    for (int j = 0; j < CELLS; j++) {
        const bool keep = j > 0 && kind == 1 && random_below(random, 5) > 0;
        for (int k = 0; k < COMPONENTS; k++) {
            const bool positive = COMPONENTS > 1 && (k == DENSITY || k == ENERGY);
            const double fresh = random_between(random, positive ? lowest : -1, 1);
            const double before = j > 0 ? w[j - 1].q[k][lane] : fresh;
            w[j].q[k][lane] = keep ? before : kind == 2 ? 0.8 * before + 0.2 * fresh : fresh;
        }
    }
}

static void close_ring(Ring *ring, Span span) {
    for (int j = 0; j < LINE_CAPACITY; j++) {
        const Conserved image = ring->updated[FIRST + index_wrap(j - FIRST, CELLS)];
        const bool in_stencil = j >= span.first - ring->halo && j < span.end + ring->halo;
        ring->cells[j] = in_stencil ? image : uniform_state(NAN);
    }
    ring->line.span = span;
}

// Odd seeds give a scalar law Burgers' flux, and even ones a linear flux.
static void start_ring(Ring *ring, const Case *test, unsigned seed, double cfl, double lowest) {
    Random random = random_from(seed);
    Primitive w[CELLS] = {0};
    *ring = (Ring){.scheme = scheme_named(test->scheme)};
    ring->halo = scheme_needs(ring->scheme, &test->options).halo;
    const Law law = {1.4, seed % 2 ? 0 : seed % 4 ? 1 : -1, seed % 2};
    double speed = 0;
    for (int lane = 0; lane < LANES; lane++) {
        fill_lane(&random, lane, lowest, w);
    }
    for (int j = 0; j < CELLS; j++) {
        ring->updated[FIRST + j] = to_conserved(law, w[j]);
        speed = largest_lane(signal_speed(law, ring->updated[FIRST + j], NORMAL), ALL_LANES, speed);
    }
    ring->line = (Line){.cells = ring->cells,
                        .updated = ring->updated,
                        .law = law,
                        .lambda = cfl / speed,
                        .options = &test->options,
                        .along_shock = ring->along_shock,
                        .repairs = &ring->repairs,
                        .scratch = half_scratch()};
    close_ring(ring, (Span){FIRST, FIRST + CELLS});
}

static void advance(Ring *ring) {
    kernel_of(ring->scheme)(&ring->line);
}

// Summing the changes rounds far less than comparing two totals.
static Conserved total_change(const Ring *ring) {
    Conserved sum = uniform_state(0);
    for (int j = FIRST; j < FIRST + CELLS; j++) {
        sum = add(sum, subtract(ring->updated[j], ring->cells[j]));
    }
    return sum;
}

static double largest_difference(Conserved a, Conserved b) {
    double largest = 0;
    for (int k = 0; k < COMPONENTS; k++) {
        const Vector difference = magnitude(a.q[k] - b.q[k]);
        largest = largest_lane(choose(is_number(difference), difference, splat(INFINITY)),
                               ALL_LANES, largest);
    }
    return largest;
}

Test(kernels, every_scheme_has_a_case) {
    unsigned covered = 0;
    for (const Case *test = cases; test < cases_end; test++) {
        covered |= 1U << scheme_named(test->scheme)->index;
    }
    cr_assert_eq(covered, (1U << scheme_catalog().count) - 1);
}

// Near-vacuum data set off the repair, and a positivity retry at this Courant number cannot fail.
Test(kernels, conserve_and_stay_admissible) {
    static Ring ring;
    for (const Case *test = cases; test < cases_end; test++) {
        for (unsigned seed = 0; seed < TRIALS; seed++) {
            start_ring(&ring, test, seed, 0.3, seed % 3 ? 0.5 : 1e-4);
            ring.line.positivity_retry = seed % 3 == 0;
            advance(&ring);
            if (!all(is_number(total_change(&ring).q[0]))) { // the solver would retry it so
                ring.line.positivity_retry = true;
                advance(&ring);
            }
            const double drift = largest_difference(total_change(&ring), uniform_state(0));
            cr_assert_lt(drift, BY_PRECISION(1e-13, 5e-5), "%s, seed %u: %g", test->scheme, seed,
                         drift);
            for (int j = FIRST; j < FIRST + CELLS; j++) {
                cr_assert(all(is_admissible(ring.updated[j])), "%s, seed %u", test->scheme, seed);
            }
        }
    }
}

// Bitwise equal results from any cut of the line show that the declared halo is wide enough.
Test(kernels, depend_on_nothing_beyond_their_halo) {
    static Ring whole, part;
    for (const Case *test = cases; test < cases_end; test++) {
        for (int seed = 0; seed < TRIALS; seed++) {
            start_ring(&whole, test, seed, 0.65, 1e-3);
            advance(&whole);
            start_ring(&part, test, seed, 0.65, 1e-3);
            const Span span = {FIRST + 3 * seed, FIRST + 3 * seed + 1 + seed % 5};
            close_ring(&part, span);
            advance(&part);
            cr_assert_arr_eq(&part.updated[span.first], &whole.updated[span.first],
                             (span.end - span.first) * sizeof(Conserved), "%s, seed %d",
                             test->scheme, seed);
        }
    }
}

// Skipping relies on this.
Test(kernels, leave_a_uniform_state_as_it_is) {
    static Ring ring;
    for (const Case *test = cases; test < cases_end; test++) {
        start_ring(&ring, test, 1, 0.65, 0.1);
        for (int j = 0; j < LINE_CAPACITY; j++) {
            ring.cells[j] = ring.updated[FIRST];
            ring.along_shock[j] = j % 5 ? 0 : ALL_LANES;
        }
        advance(&ring);
        cr_assert_arr_eq(&ring.updated[FIRST], &ring.cells[FIRST], CELLS * sizeof(Conserved), "%s",
                         test->scheme);
    }
}

// The area source relies on this.
Test(kernels, report_the_net_flux_of_their_update) {
    static Ring ring;
    for (const Case *test = cases; test < cases_end; test++) {
        NetFlux flux = {0};
        start_ring(&ring, test, 3, 0.3, 0.5);
        ring.line.net_flux = &flux;
        advance(&ring);
        for (int j = FIRST; j < FIRST + CELLS; j++) {
            const Conserved expected =
                subtract(ring.cells[j], subtract(net_flux_on(&flux, j), net_flux_on(&flux, j - 1)));
            cr_assert_lt(largest_difference(ring.updated[j], expected), BY_PRECISION(1e-14, 5e-6),
                         "%s", test->scheme);
        }
    }
}

// Gravity and tracers rely on this.
Test(kernels, report_the_same_mass_flux_alone_and_whole_fluxes_at_the_ends) {
    static Ring ring;
    for (const Case *test = cases; test < cases_end; test++) {
        NetFlux fluxes[2] = {0};
        for (int alone = 0; alone < 2; alone++) {
            start_ring(&ring, test, 3, 0.3, 0.5);
            ring.line.net_flux = &fluxes[alone];
            ring.line.mass_alone = alone;
            advance(&ring);
        }
        cr_assert_arr_eq(fluxes[0].q[0], fluxes[1].q[0], sizeof fluxes[0].q[0], "%s", test->scheme);
        for (int j = FIRST - 1; j < FIRST + CELLS; j += CELLS) {
            const Conserved whole = net_flux_on(&fluxes[0], j), end = net_flux_on(&fluxes[1], j);
            cr_assert_arr_eq(&whole, &end, sizeof whole, "%s", test->scheme);
        }
    }
}

#ifdef LAW_SCALAR

static Vector total_variation(const Conserved *cells) {
    Vector sum = splat(0);
    for (int j = 0; j < CELLS; j++) {
        sum += magnitude(cells[FIRST + (j + 1) % CELLS].q[0] - cells[FIRST + j].q[0]);
    }
    return sum;
}

static bool variation_grows(const Case *test, double cfl, unsigned seeds) {
    static Ring ring;
    for (unsigned seed = 0; seed < seeds; seed++) {
        start_ring(&ring, test, seed, cfl, 0);
        for (int step = 0; step < 10; step++) {
            advance(&ring);
            if (any(greater(total_variation(ring.updated),
                            total_variation(ring.cells) * (1 + 1e-14)))) {
                return true;
            }
            close_ring(&ring, ring.line.span);
        }
    }
    return false;
}

Test(kernels, are_tvd_within_their_stated_courant_number) {
    for (const Case *test = cases; test < cases_end; test++) {
        for (int third = 1; test->tvd_cfl > 0 && third <= 3; third++) {
            cr_expect_not(variation_grows(test, test->tvd_cfl * third / 3, 200), "%s, case %d",
                          test->scheme, (int)(test - cases));
        }
    }
}

Test(kernels, the_tvd_check_catches_lax_wendroff) {
    cr_assert(variation_grows(&(Case){"lw"}, 0.5, 4));
}

Test(kernels, muscl_is_not_tvd_with_central_differences) {
    cr_assert(variation_grows(&(Case){"muscl", {ROE, .kappa = 1}}, 0.4, 200));
}

#endif

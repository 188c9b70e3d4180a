// Each check must catch its own fault, and no other check may blame it.
#include <criterion/criterion.h>
#include <string.h>

#include "support/flows.h"
#include "support/problems.h"
#include "workbench/verify/verify.h"

#define BIT(property) (1U << (property))

// A faulty kernel is a sound one whose result is then spoilt.
static bool run_sound_kernel(KernelTrial *trial, Scratch *scratch) {
    return engine_for(SIMD_BASELINE, EQUATIONS_EULER, PRECISION_DOUBLE)->try_kernel(trial, scratch);
}

// `reach_error` is added to the scheme's own reach. `kernel` replaces the build at some levels.
static Verdict verdict_on(const char *scheme, int reach_error, TryKernel *kernel, unsigned levels) {
    Input input;
    Problem problem = *problem_from(&input, STILL_GAS "grid.nx=8; scheme.name=%s", scheme);
    Scheme row = *problem.scheme;
    row.reach += reach_error, row.halo += reach_error;
    problem.scheme = &row;
    Builds builds = builds_for(&problem);
    for (SimdLevel level = SIMD_AUTO; level < SIMD_COUNT; level++) {
        builds.at[level] = levels & BIT(level) ? kernel : builds.at[level];
    }
    Verdict verdict = {0};
    Error error;
    cr_assert(verify_kernel(&problem, builds, &verdict, &error), "%s", error.message);
    input_free(&input);
    return verdict;
}

static unsigned faults_of(Verdict verdict) {
    unsigned faults = 0;
    for (Property property = 0; property < PROPERTY_COUNT; property++) {
        faults |= verdict.faults[property].text[0] ? BIT(property) : 0;
    }
    return faults;
}

static unsigned faults_with(TryKernel *kernel) {
    return faults_of(verdict_on("hancock", 0, kernel, ~0U));
}

Test(verify, passes_a_sound_kernel_and_measures_its_order) {
    const Verdict verdict = verdict_on("lw", 0, NULL, 0);
    cr_assert_eq(faults_of(verdict), 0);
    cr_assert_float_eq(verdict.order, 2, 0.02);
    cr_assert_eq(faults_with(run_sound_kernel), 0);
}

Test(verify, catches_a_halo_that_is_one_cell_short_and_gives_the_reach) {
    const struct {
        const char *scheme, *advice;
    } cases[] = {{"roe", "at least 1"}, {"hancock", "at least 2"}, {"ppm", "at least 3"},
                 {"stg", "at least 3"}, {"muscl", "at least 6"},   {"weno5", "at least 9"}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const Verdict verdict = verdict_on(cases[i].scheme, -1, NULL, 0);
        cr_expect_eq(faults_of(verdict), BIT(PROPERTY_HALO), "%s", cases[i].scheme);
        cr_expect(strstr(verdict.faults[PROPERTY_HALO].text, cases[i].advice), "%s: %s",
                  cases[i].scheme, verdict.faults[PROPERTY_HALO].text);
    }
}

// Adds a function of each cell's density and its neighbours' to the new density.
static bool spoil(KernelTrial *trial, Scratch *scratch, double (*change)(const State *cell)) {
    const bool ok = run_sound_kernel(trial, scratch);
    for (int line = 0; line < trial->lines; line++) {
        for (int64_t j = trial->span.first; j < trial->span.end; j++) {
            trial->updated.at[line][j].q[DENSITY] += change(&trial->cells.at[line][j]);
        }
    }
    return ok;
}

static double squared_jump(const State *cell) {
    return 1e-9 * pow(cell[1].q[DENSITY] - cell[-1].q[DENSITY], 2);
}

static bool leaking(KernelTrial *trial, Scratch *scratch) {
    return spoil(trial, scratch, squared_jump);
}

Test(verify, catches_a_leak) {
    cr_assert_eq(faults_with(leaking), BIT(PROPERTY_CONSERVATION));
}

static bool without_net_flux(KernelTrial *trial, Scratch *scratch) {
    trial->wants_net_flux = false;
    return run_sound_kernel(trial, scratch);
}

Test(verify, catches_a_net_flux_that_is_not_reported) {
    cr_assert_eq(faults_with(without_net_flux), BIT(PROPERTY_CONSERVATION));
}

static double last_bit(const State *cell) {
    return 0x1p-52 * cell->q[DENSITY];
}

static bool rounding_up(KernelTrial *trial, Scratch *scratch) {
    return spoil(trial, scratch, last_bit);
}

Test(verify, catches_a_changed_bit_in_a_uniform_state) {
    cr_assert_eq(faults_with(rounding_up), BIT(PROPERTY_UNIFORM));
}

Test(verify, catches_a_changed_bit_at_one_simd_level) {
    cr_assert_eq(faults_of(verdict_on("hancock", 0, rounding_up, BIT(SIMD_SCALAR))),
                 BIT(PROPERTY_SIMD));
}

// The gas drifts to the right, conservatively.
static double drift(const State *cell) {
    return 1e-9 * (cell[-1].q[DENSITY] - cell[0].q[DENSITY]);
}

static bool drifting(KernelTrial *trial, Scratch *scratch) {
    const bool ok = spoil(trial, scratch, drift);
    for (int line = 0; line < trial->lines; line++) {
        for (int64_t j = trial->span.first - 1; j < trial->span.end; j++) {
            trial->net_flux.at[line][j].q[DENSITY] += 1e-9 * trial->cells.at[line][j].q[DENSITY];
        }
    }
    return ok;
}

Test(verify, catches_a_bias_to_one_side) {
    cr_assert_eq(faults_with(drifting), BIT(PROPERTY_SYMMETRY));
}

static bool too_slow(KernelTrial *trial, Scratch *scratch) {
    const double lambda = trial->lambda;
    trial->lambda *= 0.99;
    const bool ok = run_sound_kernel(trial, scratch);
    trial->lambda = lambda;
    return ok;
}

Test(verify, catches_waves_of_the_wrong_speed) {
    cr_assert_eq(faults_with(too_slow), BIT(PROPERTY_ORDER));
}

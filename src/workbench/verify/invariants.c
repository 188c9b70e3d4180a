// Conservation, uniform states, mirror symmetry, and the same bits at every SIMD level.
#include "workbench/verify/subject.h"

// Samples are of order 1, and a result is a few dozen roundings from them.
static const double roundings = 256;

// As the solver does, it takes a step that has failed again with the positivity retry.
static void run_until_positive(Subject *subject, KernelTrial *trial) {
    run_trial(subject, SIMD_AUTO, trial);
    for (int line = 0; line < trial->lines && !trial->positivity_retry; line++) {
        for (int64_t j = trial->span.first; j < trial->span.end; j++) {
            trial->positivity_retry |= isnan(trial->updated.at[line][j].q[0]);
        }
    }
    if (trial->positivity_retry) {
        run_trial(subject, SIMD_AUTO, trial);
    }
}

// The largest change of a line's total. Summing the changes rounds less than comparing two totals.
static double largest_leak(const Subject *subject, const KernelTrial *trial) {
    double largest = 0;
    for (int line = 0; line < trial->lines; line++) {
        for (int k = 0; k < subject->components; k++) {
            double change = 0;
            for (int64_t j = trial->span.first; j < trial->span.end; j++) {
                change += trial->updated.at[line][j].q[k] - trial->cells.at[line][j].q[k];
            }
            largest = fmax(largest, isnan(change) ? INFINITY : fabs(change));
        }
    }
    return largest;
}

// The layers make their cells from the net fluxes, so those must give the kernel's own.
static double net_flux_error(Subject *subject) {
    KernelTrial *trial = &subject->other;
    *trial = subject->trial;
    trial->wants_net_flux = true;
    run_trial(subject, SIMD_AUTO, trial);
    for (int line = 0; line < trial->lines; line++) {
        const State *flux = trial->net_flux.at[line];
        for (int64_t j = trial->span.first; j < trial->span.end; j++) {
            for (int k = 0; k < subject->components; k++) {
                trial->cells.at[line][j].q[k] -= flux[j].q[k] - flux[j - 1].q[k];
            }
        }
    }
    return largest_difference(subject, &trial->cells, &subject->trial.updated, trial->span);
}

Phrase check_conservation(Subject *subject) {
    for (unsigned i = 0; i < 2 * SAMPLES; i++) {
        sample_trial(subject, i % 2, i / 2, &subject->trial);
        run_until_positive(subject, &subject->trial);
        const double leak = largest_leak(subject, &subject->trial);
        if (isinf(leak)) {
            return phrase(
                "it leaves cells that are NaN or not positive, even in a positivity retry");
        }
        if (leak > roundings * subject->epsilon) {
            return phrase("a total over a periodic line changes by %.2g in one step", leak);
        }
        const double error = net_flux_error(subject);
        if (error > roundings * subject->epsilon) {
            return phrase("the net fluxes that it reports miss its result by %.2g; end it with "
                          "finish_step, or call accumulate_flux",
                          error);
        }
    }
    return (Phrase){""};
}

// Skipping relies on this.
Phrase check_uniform_states(Subject *subject) {
    KernelTrial *trial = &subject->trial;
    for (unsigned i = 0; i < 2 * SAMPLES; i++) {
        sample_trial(subject, i % 2, i / 2, trial);
        for (int line = 0; line < trial->lines; line++) {
            for (int j = 1; j < TRIAL_CAPACITY; j++) {
                trial->cells.at[line][j] = trial->cells.at[line][0];
            }
        }
        run_trial(subject, SIMD_AUTO, trial);
        const double change =
            largest_difference(subject, &trial->updated, &trial->cells, trial->span);
        if (change > 0) {
            return phrase("it changes a uniform state by %.2g, and must leave every bit", change);
        }
    }
    return (Phrase){""};
}

// In a mirror a gas's velocity, Burgers' u and the speed of advection change their sign.
static void mirror_lines(const Subject *subject, const TrialLines *lines, Range span,
                         TrialLines *images) {
    const Equations equations = subject->problem->equations;
    for (int line = 0; line < TRIAL_LINES; line++) {
        for (int64_t j = span.first; j < span.end; j++) {
            State *image = &images->at[line][j];
            *image = lines->at[line][span.first + span.end - 1 - j];
            image->q[equations == EQUATIONS_EULER] *= equations == EQUATIONS_ADVECTION ? 1 : -1;
        }
    }
}

// A wall is the mirror image of the cells beside it, so it leaks unless this holds.
Phrase check_symmetry(Subject *subject) {
    KernelTrial *trial = &subject->trial, *image = &subject->other;
    for (unsigned seed = 0; seed < SAMPLES; seed++) {
        sample_trial(subject, SAMPLE_GENTLE, seed, trial);
        *image = *trial;
        image->speed = -trial->speed;
        mirror_lines(subject, &trial->cells, trial->span, &image->cells);
        for (int i = 0; i < TRIAL_LINES * RING_CELLS; i++) {
            image->along_shock[i / RING_CELLS][TRIAL_HALO + i % RING_CELLS] =
                trial->along_shock[i / RING_CELLS][trial->span.end - 1 - i % RING_CELLS];
        }
        close_ring(image);
        run_trial(subject, SIMD_AUTO, trial);
        run_trial(subject, SIMD_AUTO, image);
        mirror_lines(subject, &image->updated, trial->span, &image->cells);
        const double error =
            largest_difference(subject, &image->cells, &trial->updated, trial->span);
        if (error > roundings * subject->epsilon) {
            return phrase("mirrored cells give a result that is %.2g from the mirrored one", error);
        }
    }
    return (Phrase){""};
}

// The levels group the lines differently, so this also finds a lane that depends on another.
Phrase check_simd_levels(Subject *subject) {
    KernelTrial *trial = &subject->trial, *other = &subject->other;
    for (unsigned i = 0; i < 2 * SAMPLES; i++) {
        sample_trial(subject, i % 2, i / 2, trial);
        trial->lambda *= 2;
        trial->positivity_retry = i / 2 == 0;
        *other = *trial;
        run_trial(subject, SIMD_BASELINE, trial);
        for (SimdLevel level = SIMD_AVX512; level < SIMD_COUNT; level++) {
            if (level == SIMD_BASELINE || !subject->builds.at[level]) {
                continue;
            }
            run_trial(subject, level, other);
            const double error =
                largest_difference(subject, &other->updated, &trial->updated, trial->span);
            if (error > 0) {
                return phrase("%s differs from baseline by %.2g; a branch on any() or all() "
                              "must not change a lane's value",
                              simd_name(level), error);
            }
        }
    }
    return (Phrase){""};
}

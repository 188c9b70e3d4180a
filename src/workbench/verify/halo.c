// A kernel's result must not depend on where its lines are cut, or on what lies beyond its halo.
#include "workbench/verify/subject.h"

typedef enum { FILLING_NAN, FILLING_OTHER_CELLS } Filling;

// Advances a few cells of the subject's trial again, with other values from `depth` cells out.
static bool depends_beyond(Subject *subject, Range cut, int depth, Filling filling,
                           bool counts_repairs) {
    const KernelTrial *whole = &subject->trial;
    KernelTrial *part = &subject->other;
    const Range kept = range_widen(cut, depth);
    *part = *whole;
    part->span = cut;
    for (int line = 0; line < TRIAL_LINES; line++) {
        for (int j = 0; j < TRIAL_CAPACITY; j++) {
            if (j < kept.first || j >= kept.end) {
                part->cells.at[line][j] = filling == FILLING_NAN
                                              ? state_solid()
                                              : whole->cells.at[(line + 1) % TRIAL_LINES][j];
            }
        }
    }
    run_trial(subject, SIMD_AUTO, part);
    return (counts_repairs || !(whole->was_repaired || part->was_repaired)) &&
           largest_difference(subject, &part->updated, &whole->updated, cut) > 0;
}

// The least depth from `depth` on that the results need, or more than TRIAL_HALO.
static int needed_depth(Subject *subject, Range cut, int depth, Filling filling,
                        bool counts_repairs) {
    while (depth <= TRIAL_HALO && depends_beyond(subject, cut, depth, filling, counts_repairs)) {
        depth++;
    }
    return depth;
}

// The halo is the stencil's reach and a margin for the positivity repair. Until a repair is needed,
// that margin hides a reach that is too short, so gentle samples are held to the reach alone.
static int missing_cells(Subject *subject, Sample sample, unsigned seed) {
    const Scheme *scheme = subject->problem->scheme;
    const int halo = subject->needs.halo;
    const int reach = halo - (scheme->halo - scheme->reach) * halo / scheme->halo;
    const Range cut = {TRIAL_HALO + 7 * seed, TRIAL_HALO + 7 * seed + 1 + 3 * seed};
    sample_trial(subject, sample, seed, &subject->trial);
    subject->trial.lambda *= sample == SAMPLE_VIOLENT ? 2 : 1;
    run_trial(subject, SIMD_AUTO, &subject->trial);
    const int with_nan = needed_depth(subject, cut, halo, FILLING_NAN, true) - halo;
    const int least = sample == SAMPLE_GENTLE ? reach : halo;
    const int with_others =
        needed_depth(subject, cut, least, FILLING_OTHER_CELLS, sample == SAMPLE_VIOLENT) - least;
    return (int)index_max(with_nan, with_others);
}

Phrase check_halo(Subject *subject) {
    int missing = 0;
    for (unsigned i = 0; i < 2 * SAMPLES; i++) {
        missing = (int)index_max(missing, missing_cells(subject, i % 2, i / 2));
    }
    const int reach = subject->problem->scheme->reach;
    if (subject->needs.halo + missing > TRIAL_HALO) {
        return phrase("its result depends on where a line is cut, with any halo; it may read an "
                      "array's element before it sets it");
    }
    return missing ? phrase("it reads beyond its halo of %d cells; its row in catalog.def has a "
                            "reach of %d, and needs at least %d",
                            subject->needs.halo, reach, reach + missing)
                   : (Phrase){""};
}

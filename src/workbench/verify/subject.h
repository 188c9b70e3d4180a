// What the checks of a kernel share.
#pragma once

#include "workbench/verify/builds.h"

// The cells of a periodic line. They fill a few of a kernel's parts, and the last one partly.
enum { RING_CELLS = 53, SAMPLES = 6 };

typedef struct {
    const Problem *problem;
    SchemeNeeds needs;
    Builds builds;
    int components;
    double epsilon; // of the precision
    Scratch *scratch;
    bool has_overflowed;
    KernelTrial trial, other;
} Subject;

// Violent samples come near to vacuum, and so set off the positivity repair. Only they have
// plateaus, whose equal values would leave the choice of a stencil to chance.
typedef enum { SAMPLE_GENTLE, SAMPLE_VIOLENT } Sample;

// subject.c. A trial with the problem's scheme and law, and no data.
void start_trial(const Subject *subject, int lines, int cells, KernelTrial *trial);
// The same with seeded random periodic lines, at a Courant number that the repair can always serve.
void sample_trial(const Subject *subject, Sample sample, unsigned seed, KernelTrial *trial);
// Fills the rest of the lines with periodic images of the span.
void close_ring(KernelTrial *trial);
double fastest_signal(const Subject *subject, const KernelTrial *trial);
void run_trial(Subject *subject, SimdLevel level, KernelTrial *trial);
// The largest difference in some cells. It is zero only for equal bits, or for two NaNs.
double largest_difference(const Subject *subject, const TrialLines *a, const TrialLines *b,
                          Range cells);

// Each returns an empty phrase, or else says what is wrong.
Phrase check_halo(Subject *subject);
Phrase check_conservation(Subject *subject);
Phrase check_uniform_states(Subject *subject);
Phrase check_symmetry(Subject *subject);
Phrase check_simd_levels(Subject *subject);
Phrase check_order(Subject *subject, double *order);

// One call of a kernel on given lines, in terms that suit every build. It is for verifying kernels.
#pragma once

#include "core/mesh/field.h"
#include "core/method.h"
#include "core/scratch.h"

enum {
    TRIAL_LINES = MAX_LANES,
    TRIAL_CELLS = 128,
    TRIAL_HALO = 24, // the index of the first cell
    TRIAL_CAPACITY = TRIAL_CELLS + 2 * TRIAL_HALO
};

typedef struct {
    State at[TRIAL_LINES][TRIAL_CAPACITY];
} TrialLines;

// The members are those of Line, in schemes/line.h.
typedef struct {
    const Scheme *scheme;
    SchemeOptions options;
    double gamma, speed, curvature; // the law
    double lambda;
    int lines;
    Range span;
    bool positivity_retry, wants_net_flux;
    bool along_shock[TRIAL_LINES][TRIAL_CAPACITY];
    TrialLines cells;

    TrialLines updated, net_flux;
    bool was_repaired;
} KernelTrial;

// False if the kernel's scratch arrays do not fit.
typedef bool TryKernel(KernelTrial *trial, Scratch *scratch);

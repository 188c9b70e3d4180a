// What the checks behind run-time warnings work with, in the monitor and in the physics modules.
#pragma once

#include "core/warnings.h"
#include "split2d/step.h"

// Shorter runs say too little for most checks.
enum { FIRST_CHECK = 16, LONG_RUN = 4 * FIRST_CHECK };

// Checks are collective. They are called after every step, and once more at the end of a run.
typedef struct {
    const Problem *problem;
    Solution *solution;
    const Physics *physics;
    Warnings *warnings;
    // Four steps in each doubling of their number are due, so costly checks add next to nothing,
    // and a resumed run makes them at the same steps. The end is never due.
    bool is_due, is_end;
    double mean_dt; // since the last step that was due
} Check;

static inline bool bit_is_raised(const Check *check, int bit) {
    return (uint64_t)check->solution->monitor.raised >> bit & 1;
}

// True the first time.
static inline bool raise_bit(const Check *check, int bit) {
    const bool is_new = !bit_is_raised(check, bit);
    check->solution->monitor.raised += (double)((uint64_t)is_new << bit);
    return is_new;
}

// For the MONITORED rows of warnings.def.
#define HAS_WARNED(check, identifier) bit_is_raised(check, warning_kinds[WARNING_##identifier].bit)
#define WARN_ONCE(check, identifier, ...)                                                          \
    (raise_bit(check, warning_kinds[WARNING_##identifier].bit)                                     \
         ? WARN((check)->warnings, identifier, ##__VA_ARGS__)                                      \
         : (void)0)

// Visits this rank's cells on every so many diagonals of the grid, all of them up to 64 rows. The
// halos are filled first, so that each has its neighbours. Collective.
typedef void VisitCell(const Check *check, const int64_t cell[2], void *result);
void check_sample_cells(const Check *check, VisitCell *visit, void *result);

// Runs this build's kernel on a trial's lines, as many at a time as there are lanes.
#include "split2d/sweep/tile.h"

_Static_assert((int)TRIAL_CELLS <= (int)MAX_SEGMENT && (int)TRIAL_HALO >= (int)MAX_HALO &&
                   (int)TRIAL_HALO <= (int)LINE_HALO,
               "a trial's lines must fit a kernel");

enum { SHIFT = LINE_HALO - TRIAL_HALO }; // from a trial's indices to a line's

typedef struct {
    Conserved cells[LINE_CAPACITY], updated[LINE_CAPACITY];
    NetFlux net_flux;
    Lanes along_shock[LINE_CAPACITY];
    Repairs repairs;
} Arrays;

static void load_lines(const KernelTrial *trial, int first, Arrays *arrays) {
    memset(arrays, 0, sizeof *arrays);
    for (int lane = 0; lane < LANES; lane++) {
        const int line = at_most(first + lane, trial->lines - 1);
        for (int j = 0; j < TRIAL_CAPACITY; j++) {
            for (int k = 0; k < COMPONENTS; k++) {
                set_lane(&arrays->cells[SHIFT + j].q[k], lane, trial->cells.at[line][j].q[k]);
            }
            arrays->along_shock[SHIFT + j] |= (unsigned)trial->along_shock[line][j] << lane;
        }
    }
}

static void store_lines(const Arrays *arrays, int first, KernelTrial *trial) {
    for (int lane = 0; lane < at_most(LANES, trial->lines - first); lane++) {
        for (int64_t j = trial->span.first - 1; j < trial->span.end; j++) {
            for (int k = 0; k < COMPONENTS; k++) {
                trial->updated.at[first + lane][j].q[k] =
                    lane_of(arrays->updated[SHIFT + j].q[k], lane);
                trial->net_flux.at[first + lane][j].q[k] =
                    lane_of(arrays->net_flux.q[k][SHIFT + j], lane);
            }
        }
    }
    trial->was_repaired |= arrays->repairs.any;
}

static __attribute__((noinline)) void run_lines(KernelTrial *trial, Scratch *scratch) {
    Line line = {.span = {SHIFT + (int)trial->span.first, SHIFT + (int)trial->span.end},
                 .law = {trial->gamma, trial->speed, trial->curvature},
                 .lambda = trial->lambda,
                 .options = &trial->options,
                 .positivity_retry = trial->positivity_retry,
                 .scratch = scratch};
    SCRATCH_ARRAY(&line, Arrays, arrays, 1);
    line.cells = arrays->cells;
    line.updated = arrays->updated;
    line.along_shock = arrays->along_shock;
    line.repairs = &arrays->repairs;
    line.net_flux = trial->wants_net_flux ? &arrays->net_flux : NULL;
    trial->was_repaired = false;
    for (int first = 0; first < trial->lines; first += LANES) {
        load_lines(trial, first, arrays);
        kernel_of(trial->scheme)(&line);
        store_lines(arrays, first, trial);
    }
}

bool try_kernel(KernelTrial *trial, Scratch *scratch) {
    if (setjmp(scratch->on_overflow)) {
        return false;
    }
    run_lines(trial, scratch);
    return true;
}

#include "workbench/verify/subject.h"

#include <float.h>
#include <string.h>

// The positivity retry needs ½ at most, in each of up to four stages, as the speeds grow.
static const double sample_courant = 0.3;

void start_trial(const Subject *subject, int lines, int cells, KernelTrial *trial) {
    const Problem *problem = subject->problem;
    const bool is_advection = problem->equations == EQUATIONS_ADVECTION;
    memset(trial, 0, sizeof *trial);
    trial->scheme = problem->scheme;
    trial->options = problem->options;
    trial->gamma = problem->eos.gamma;
    trial->speed = is_advection ? problem->speed[AXIS_X] : 0;
    trial->curvature = !is_advection;
    trial->lines = lines;
    trial->span = (Range){TRIAL_HALO, TRIAL_HALO + cells};
}

// Knuth's linear congruential generator for 64 bits, whose high bits give a number in [low, 1).
static double random_from(uint64_t *seed, double low) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return low + (1 - low) * (double)(*seed >> 11) * 0x1p-53;
}

// Noise, a random walk or plateaus, in the primitive variables.
static void sample_line(const Subject *subject, Sample sample, int kind, uint64_t *seed,
                        State *cells) {
    const bool is_gas = subject->components > 1;
    const double lowest = sample == SAMPLE_GENTLE ? 0.5 : 1e-3;
    double w[MAX_COMPONENTS] = {0};
    for (int j = 0; j < RING_CELLS; j++) {
        const double weight = j == 0 || kind == 0 ? 1
                              : kind == 1         ? 0.2
                                                  : random_from(seed, 0) < 0.2;
        for (int k = 0; k < subject->components; k++) {
            const bool is_positive = is_gas && (k == DENSITY || k == ENERGY);
            w[k] = (1 - weight) * w[k] + weight * random_from(seed, is_positive ? lowest : -1);
        }
        cells[j] = is_gas ? state_from_gas((Gas){w[0], w[1], w[2], w[3]}, subject->problem->eos)
                          : (State){{w[0]}};
        for (int k = 0; subject->epsilon == FLT_EPSILON && k < subject->components; k++) {
            cells[j].q[k] = (float)cells[j].q[k];
        }
    }
}

void sample_trial(const Subject *subject, Sample sample, unsigned seed, KernelTrial *trial) {
    uint64_t random = 2 * seed + sample;
    start_trial(subject, TRIAL_LINES, RING_CELLS, trial);
    trial->speed *= seed % 2 ? -1 : 1;
    for (int line = 0; line < TRIAL_LINES; line++) {
        sample_line(subject, sample, line % (sample == SAMPLE_GENTLE ? 2 : 3), &random,
                    &trial->cells.at[line][TRIAL_HALO]);
        for (int j = 0; j < RING_CELLS; j++) {
            trial->along_shock[line][TRIAL_HALO + j] =
                subject->components > 1 && random_from(&random, 0) < 0.03;
        }
    }
    close_ring(trial);
    trial->lambda = sample_courant / fastest_signal(subject, trial);
}

void close_ring(KernelTrial *trial) {
    for (int line = 0; line < trial->lines; line++) {
        for (int j = 0; j < TRIAL_CAPACITY; j++) {
            const int64_t image =
                TRIAL_HALO + index_wrap(j - TRIAL_HALO, range_length(trial->span));
            trial->cells.at[line][j] = trial->cells.at[line][image];
            trial->along_shock[line][j] = trial->along_shock[line][image];
        }
    }
}

double fastest_signal(const Subject *subject, const KernelTrial *trial) {
    double speed = 0;
    for (int line = 0; line < trial->lines; line++) {
        for (int64_t j = trial->span.first; j < trial->span.end; j++) {
            speed = fmax(speed,
                         problem_signal_speed(subject->problem, trial->cells.at[line][j], AXIS_X));
        }
    }
    return speed;
}

void run_trial(Subject *subject, SimdLevel level, KernelTrial *trial) {
    subject->has_overflowed |= !subject->builds.at[level](trial, subject->scratch);
}

static double difference_of(double a, double b) {
    if (isnan(a) || isnan(b)) {
        return isnan(a) && isnan(b) ? 0 : INFINITY;
    }
    return a != b ? fabs(a - b) : !signbit(a) == !signbit(b) ? 0 : DBL_MIN;
}

double largest_difference(const Subject *subject, const TrialLines *a, const TrialLines *b,
                          Range cells) {
    double largest = 0;
    for (int line = 0; line < TRIAL_LINES; line++) {
        for (int64_t j = cells.first; j < cells.end; j++) {
            for (int k = 0; k < subject->components; k++) {
                largest = fmax(largest, difference_of(a->at[line][j].q[k], b->at[line][j].q[k]));
            }
        }
    }
    return largest;
}

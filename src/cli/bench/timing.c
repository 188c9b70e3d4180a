#include "cli/bench/bench.h"

#include <stdlib.h>

#include "run/machine.h"
#include "split2d/parallel/float_mode.h"
#include "workbench/traffic.h"

// A timing lasts at least this long. Steps on large grids get longer ones, being few.
static const double kernel_seconds = 0.012, grid_seconds = 0.1;
// Enough to turn the initial jump into a shock, a contact and a fan.
enum { WARM_UP_STEPS = 10, LARGE_GRID_CELLS = 1 << 20 };

static int compare_rates(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// Finding the count also warms the caches and the branch predictors.
static int64_t count_for(Work *work, void *context, double least_seconds) {
    int64_t count = 1;
    for (double seconds = 0; seconds < least_seconds / 4 && count < INT32_MAX;) {
        const double start = seconds_now();
        if (!(work(context, count) > 0)) {
            return 0;
        }
        seconds = seconds_now() - start;
        count = seconds < least_seconds / 4
                    ? 4 * count
                    : (int64_t)ceil((double)count * least_seconds / seconds);
    }
    return count;
}

Rate bench_time_work(const Bench *bench, Work *work, void *context, int repeats,
                     double least_seconds) {
    const int64_t count = count_for(work, context, least_seconds);
    if (count == 0) {
        return (Rate){NAN, NAN, NAN};
    }
    double rates[MAX_REPEATS], total = 0;
    const Counts before = counters_read(&bench->counters);
    for (int i = 0; i < repeats; i++) {
        const double start = seconds_now();
        total += rates[i] = work(context, count);
        rates[i] /= seconds_now() - start;
    }
    Counts counts = counters_read(&bench->counters);
    for (Counter counter = 0; counter < COUNTER_COUNT; counter++) {
        counts.of[counter] = (counts.of[counter] - before.of[counter]) / total;
    }
    qsort(rates, repeats, sizeof rates[0], compare_rates);
    const double median = 0.5 * (rates[repeats / 2] + rates[(repeats - 1) / 2]);
    return (Rate){median, (rates[repeats - 1] - rates[0]) / median, rates[repeats - 1], counts};
}

typedef struct {
    const Bench *bench;
    Solver solver;
    Measure measure;
    double swept; // by the last call of a kernel alone
    bool ok;
    Error *error;
    Figures *figures;
} Subject;

// The flow goes on past the problem's end.
static double take_steps(Subject *subject, int64_t steps) {
    Solver *solver = &subject->solver;
    for (int64_t i = 0; subject->ok && i < steps; i++) {
        subject->ok = solver_step(solver, solver->solution.clock.time + solver->problem->time.end,
                                  subject->error);
    }
    return subject->ok ? (double)(steps * solver->problem->grid.dimensions) / 2 : NAN;
}

// Single sweeps start from the same state every time.
static Step single_sweep(const Subject *subject) {
    Step step = solver_attempt(&subject->solver, subject->solver.solution.clock.dt, 1, false);
    step.sweeps = 1;
    step.streams = false; // that needs the workspace of two sweeps
    step.first_axis = subject->measure == MEASURE_Y_SWEEP ? AXIS_Y : AXIS_X;
    return step;
}

static double run_kernel(const Subject *subject, int64_t count) {
    const Step step = single_sweep(subject);
    const uint64_t mode = flush_subnormals();
    const double swept =
        subject->solver.engine->repeat_kernel(&step, subject->solver.workers, count);
    restore_float_mode(mode);
    return swept / 2;
}

// Steps come in pairs, one of each order.
static double advance(void *context, int64_t count) {
    Subject *subject = context;
    const Grid *grid = &subject->solver.problem->grid;
    const double cells = (double)box_cells(grid_box(grid));
    if (subject->measure == MEASURE_STEP) {
        return cells * take_steps(subject, 2 * count);
    }
    if (subject->measure == MEASURE_KERNEL) {
        return run_kernel(subject, count);
    }
    if (subject->measure == MEASURE_Y_SWEEP && grid->dimensions == 1) {
        return NAN;
    }
    const Step step = single_sweep(subject);
    for (int64_t i = 0; i < count; i++) {
        solver_sweep_tiles(&subject->solver, &step);
    }
    return cells * (double)count / 2;
}

static void time_measures(void *context) {
    Subject *subject = context;
    const Grid *grid = &subject->solver.problem->grid;
    const double seconds = subject->measure == MEASURE_STEP ? grid_seconds : kernel_seconds;
    const bool is_large = grid->dimensions == 2 && box_cells(grid_box(grid)) >= LARGE_GRID_CELLS;
    take_steps(subject, is_large ? subject->measure != MEASURE_STEP : WARM_UP_STEPS);
    for (; subject->ok && subject->measure < MEASURE_COUNT; subject->measure++) {
        subject->figures->rates[subject->measure] =
            bench_time_work(subject->bench, advance, subject, subject->bench->repeats, seconds);
    }
}

static void run_kernel_once(void *context) {
    Subject *subject = context;
    subject->swept = run_kernel(subject, 1);
}

// Those of the build for AVX2 stand for all.
static bool count_kernel(const Bench *bench, Setting setting, Operations *operations,
                         Error *error) {
    *operations = (Operations){{NAN, NAN, NAN}};
    if (!simd_is_supported(SIMD_AVX2)) {
        return true;
    }
    Input input = {0};
    Subject subject = {.error = error};
    subject.ok = bench_read_input(bench->arguments, setting, &input, error) &&
                 start_solver(&input, (Execution){1, SIMD_AVX2}, NULL, &subject.solver, error);
    if (subject.ok && take_steps(&subject, 2) > 0) {
        const int lanes = input.problem.precision == PRECISION_SINGLE ? 8 : 4;
        *operations = count_operations(run_kernel_once, &subject);
        for (Operation operation = 0; operation < OPERATION_COUNT; operation++) {
            operations->of[operation] *= lanes / subject.swept;
        }
    }
    solver_free(&subject.solver);
    input_free(&input);
    return subject.ok;
}

bool bench_time_setting(Bench *bench, Setting setting, Figures *figures, Error *error) {
    Operations *operations = &bench->operations[setting.scheme->index];
    if (operations->of[OPERATION_SIMPLE] == 0 && !count_kernel(bench, setting, operations, error)) {
        return false;
    }
    Input input = {0};
    Subject subject = {bench, .measure = setting.first, .error = error, .figures = figures};
    subject.ok = bench_read_input(bench->arguments, setting, &input, error) &&
                 start_solver(&input, (Execution){setting.threads, setting.simd, .skip = false},
                              NULL, &subject.solver, error);
    if (subject.ok) {
        const Grid *grid = &input.problem.grid;
        setting.nx = grid->cells[AXIS_X];
        setting.ny = grid->dimensions == 2 ? grid->cells[AXIS_Y] : 0;
        *figures = (Figures){setting, input.problem.precision, .operations = *operations,
                             .bytes = bytes_per_update(&subject.solver) * 2 / grid->dimensions};
        work_queue_drive(subject.solver.queue, time_measures, &subject);
    }
    solver_free(&subject.solver);
    input_free(&input);
    return subject.ok;
}

#include "cli/bench/bench.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "run/machine.h"
#include "split2d/parallel/float_mode.h"

// A timing lasts at least this long. Steps on large grids get longer ones, being few.
static const double kernel_seconds = 0.012, grid_seconds = 0.1;
// A ceiling is the best of many short timings: noise only ever slows one down.
static const double ceiling_seconds = 0.002;
// Enough to turn the initial jump into a shock, a contact and a fan.
enum { WARM_UP_STEPS = 10, LARGE_GRID_CELLS = 1 << 20 };

// A circular blast in a flow that varies everywhere.
static const char problem_format[] = "[grid]\nnx = %" PRId64 "\n%s\n[time]\nend = 1e6\n"
                                     "[scheme]\nname = %s\nprecision = %s\n"
                                     "[state.gas]\n"
                                     "density = 1 + 0.3*sin(17*x + 11*%s)\n"
                                     "velocity_x = 0.6 - x*%s\nvelocity_y = %s\n"
                                     "pressure = (x - 0.5)^2 + (%s - 0.5)^2 < 0.04 ? 10 : 1 + x\n"
                                     "[initial]\nstate = gas\nsampling = center\n"
                                     "[boundary]\nleft = wall\nright = wall\n";

static bool bench_read_input(Setting setting, Input *input, Error *error) {
    char text[1024];
    const char *y = setting.ny ? "y" : "0.5";
    const Phrase rows = setting.ny ? phrase("ny = %" PRId64, setting.ny) : (Phrase){""};
    snprintf(text, sizeof text, problem_format, setting.nx, rows.text, setting.scheme->name,
             precision_name(setting.precision), y, y, setting.ny ? "x - 0.4" : "0", y);
    return input_read_text(input, "benchmark", text, strlen(text), error) &&
           input_resolve(input, scheme_catalog(), error);
}

// Does its work `count` times, and returns how much that was.
typedef double (*Work)(void *context, int64_t count);

static int compare_rates(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// Finding the count also warms the caches and the branch predictors.
static Rate time_work(Work work, void *context, int repeats, double least_seconds) {
    int64_t count = 1;
    for (double seconds = 0; seconds < least_seconds / 4 && count < INT32_MAX;) {
        const double start = seconds_now();
        work(context, count);
        seconds = seconds_now() - start;
        count = seconds < least_seconds / 4
                    ? 4 * count
                    : (int64_t)ceil((double)count * least_seconds / seconds);
    }
    double rates[MAX_REPEATS];
    for (int i = 0; i < repeats; i++) {
        const double start = seconds_now();
        rates[i] = work(context, count);
        rates[i] /= seconds_now() - start;
    }
    qsort(rates, repeats, sizeof rates[0], compare_rates);
    const double median = 0.5 * (rates[repeats / 2] + rates[(repeats - 1) / 2]);
    return (Rate){median, (rates[repeats - 1] - rates[0]) / median, rates[repeats - 1]};
}

typedef struct {
    Solver solver;
    Measure measure;
    bool ok;
    Error *error;
    int repeats;
    Rate *rates; // for each measure
} Subject;

static double take_steps(Subject *subject, int64_t steps) {
    const Problem *problem = subject->solver.problem;
    for (int64_t i = 0; subject->ok && i < steps; i++) {
        subject->ok = solver_step(&subject->solver, problem->time.end, subject->error);
    }
    return (double)(steps * problem->grid.dimensions) / 2;
}

// Steps come in pairs, one of each order. Single sweeps start from the same state every time.
static double advance(void *context, int64_t count) {
    Subject *subject = context;
    Solver *solver = &subject->solver;
    const double cells =
        (double)solver->problem->grid.cells[AXIS_X] * (double)solver->problem->grid.cells[AXIS_Y];
    if (subject->measure == MEASURE_STEP) {
        return cells * take_steps(subject, subject->ok ? 2 * count : 0);
    }
    Step step = solver_attempt(solver, solver->solution.clock.dt, 1, false);
    step.sweeps = 1;
    step.streams = false; // that needs the workspace of two sweeps
    step.first_axis = subject->measure == MEASURE_Y_SWEEP ? AXIS_Y : AXIS_X;
    if (subject->measure == MEASURE_KERNEL) {
        const uint64_t mode = flush_subnormals();
        const double swept = solver->engine->repeat_kernel(&step, solver->workers, count);
        restore_float_mode(mode);
        return swept / 2;
    }
    for (int64_t i = 0; i < count; i++) {
        solver_sweep(solver, &step);
    }
    return cells * (double)count / 2;
}

static void time_measures(void *context) {
    Subject *subject = context;
    const Grid *grid = &subject->solver.problem->grid;
    const double seconds = subject->measure == MEASURE_STEP ? grid_seconds : kernel_seconds;
    if (grid->dimensions == 1 || box_cells(grid_box(grid)) < LARGE_GRID_CELLS) {
        take_steps(subject, WARM_UP_STEPS);
    }
    for (; subject->ok && subject->measure < MEASURE_COUNT; subject->measure++) {
        subject->rates[subject->measure] = time_work(advance, subject, subject->repeats, seconds);
    }
}

bool bench_time_setting(const Bench *bench, Setting setting, Measure first,
                        Rate rates[MEASURE_COUNT], Error *error) {
    Input input = {0};
    Subject subject = {.measure = first, .error = error, .repeats = bench->repeats, .rates = rates};
    subject.ok = bench_read_input(setting, &input, error) &&
                 start_solver(&input, (Execution){setting.threads, setting.simd, .skip = false},
                              NULL, &subject.solver, error);
    if (subject.ok) {
        work_queue_drive(subject.solver.queue, time_measures, &subject);
    }
    solver_free(&subject.solver);
    input_free(&input);
    return subject.ok;
}

typedef struct {
    const Engine *engine;
    Operation operation;
} Arithmetic;

static double calculate(void *context, int64_t count) {
    const Arithmetic *arithmetic = context;
    return arithmetic->engine->repeat_operation(arithmetic->operation, count);
}

void bench_time_operations(Bench *bench, SimdLevel simd) {
    for (Operation operation = 0; operation < OPERATION_COUNT; operation++) {
        Arithmetic arithmetic = {engine_for(simd, EQUATIONS_EULER, bench->precision), operation};
        bench->operation_rates[simd][operation] =
            time_work(calculate, &arithmetic, MAX_REPEATS, ceiling_seconds).best;
    }
}

static double copy_rows(void *context, int64_t count) {
    const Field *fields = context;
    const size_t bytes = field_row_bytes(fields);
    for (int64_t i = 0; i < count * fields->rows.end; i++) {
        memcpy(field_whole_row(&fields[1], i % fields->rows.end),
               field_whole_row(&fields[0], i % fields->rows.end), bytes);
    }
    return 2 * (double)bytes * (double)(count * fields->rows.end);
}

// A step reads one field and writes another, so no step can beat a plain copy.
bool bench_time_memory(Bench *bench, Error *error) {
    const Grid grid = {.dimensions = 2, .cells = {2048, 4096}}; // 270 MB a field
    Field fields[2] = {field_layout(&grid, (Range){0, grid.cells[AXIS_Y]}, MAX_COMPONENTS, 0)};
    fields[1] = fields[0];
    const bool ok = field_allocate(&fields[0], error) && field_allocate(&fields[1], error);
    if (ok) {
        memset(fields[0].memory, 1, (size_t)field_bytes(&fields[0]));
        bench->copy_rate = time_work(copy_rows, fields, bench->repeats, ceiling_seconds).best;
    }
    field_free(&fields[0]);
    field_free(&fields[1]);
    return ok;
}

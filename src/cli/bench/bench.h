// The benchmark: bench.c plans it, problem.c reads what it runs, timing.c and ceilings.c measure,
// baseline.c compares and report.c reports.
#pragma once

#include "cli/arguments.h"
#include "io/json.h"
#include "workbench/counters.h"
#include "workbench/operations.h"

// Of the timings of one figure: the median, their range as a fraction of it, and the fastest.
typedef struct {
    double median, spread, best;
    Counts counts; // for each unit of work, over all timings
} Rate;

// A sweep counts as half a cell update, so that all of these compare with a 2D step.
typedef enum {
    MEASURE_KERNEL,
    MEASURE_X_SWEEP,
    MEASURE_Y_SWEEP,
    MEASURE_STEP,
    MEASURE_COUNT
} Measure;

typedef struct {
    const char *part;
    const Scheme *scheme; // NULL for the problem's own
    SimdLevel simd;
    int threads;
    int64_t nx, ny; // of the benchmark's own problem; ny is zero in 1D
    bool resizes;   // any problem to nx by ny
    Measure first;
} Setting;

// What a setting gave, in cell updates per second. A figure that its problem lacks is NaN.
typedef struct {
    Setting setting; // with the grid that it had
    Precision precision;
    Rate rates[MEASURE_COUNT];
    Operations operations; // of the kernel, for an update
    double bytes;          // to and from memory for an update, if the cache holds none of the grid
} Figures;

typedef struct {
    const Arguments *arguments;
    int repeats;
    Precision precision;
    double operation_rates[SIMD_COUNT][OPERATION_COUNT]; // on values, per second
    double copy_rate, shared_copy_rate; // bytes read and written per second: by one thread, and all
    Counters counters;
    Operations operations[MAX_LIST_ITEMS]; // by the scheme's index; zero until they are counted
    cJSON *baseline;
    double least_ratio; // that of --fail-below, or zero
    int compared, too_slow;
    Json json;
    cJSON *results;
    const char *part; // of the table that is being printed
} Bench;

enum { MAX_REPEATS = 99 };

// problem.c. The user's input is NULL if the command names none.
const char *bench_input_name(const Arguments *arguments);
bool bench_read_input(const Arguments *arguments, Setting setting, Input *input, Error *error);

// timing.c. Work is done `count` times, and returns how much that was.
typedef double Work(void *context, int64_t count);
Rate bench_time_work(const Bench *bench, Work *work, void *context, int repeats,
                     double least_seconds);
bool bench_time_setting(Bench *bench, Setting setting, Figures *figures, Error *error);

// ceilings.c
void bench_time_operations(Bench *bench, SimdLevel simd);
bool bench_time_memory(Bench *bench, Error *error);

// model.c: how long the steps of a showpiece would take on many threads.
bool bench_model_threads(Bench *bench, Error *error);

// baseline.c. A ratio is NaN if the baseline lacks the figure.
const char *measure_name(Measure measure);
bool bench_read_baseline(Bench *bench, Error *error);
double baseline_ratio(const Bench *bench, const Figures *figures, Measure measure);
bool is_too_slow(const Bench *bench, const Figures *figures, Measure measure);
// Counts the figures that were compared, and tells of those that are too slow.
void bench_compare(Bench *bench, const Figures *figures);
bool bench_judge(const Bench *bench, Error *error);

// report.c
void bench_report_machine(Bench *bench);
void bench_report_figures(Bench *bench, const Figures *figures);

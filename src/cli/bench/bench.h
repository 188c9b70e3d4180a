// The benchmark: bench.c plans it, timing.c measures and report.c reports.
#pragma once

#include "cli/arguments.h"
#include "io/json.h"

// Of the timings of one figure: the median, their range as a fraction of it, and the fastest.
typedef struct {
    double median, spread, best;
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
    const Scheme *scheme;
    SimdLevel simd;
    int threads;
    int64_t nx, ny; // ny is zero in 1D
    Precision precision;
} Setting;

typedef struct {
    const Arguments *arguments;
    int repeats;
    Precision precision;
    double operation_rates[SIMD_COUNT][OPERATION_COUNT]; // on values, per second
    double copy_rate;                                    // bytes read and written per second
    cJSON *baseline;
    Json json;
    cJSON *results;
    const char *part; // of the table that is being printed
} Bench;

enum { MAX_REPEATS = 99 };

// Fills `rates` from `first` on, in cell updates per second.
bool bench_time_setting(const Bench *bench, Setting setting, Measure first,
                        Rate rates[MEASURE_COUNT], Error *error);
void bench_time_operations(Bench *bench, SimdLevel simd);
bool bench_time_memory(Bench *bench, Error *error);

// model.c: how long the steps of a showpiece would take on many threads.
bool bench_model_threads(Bench *bench, Error *error);

bool bench_read_baseline(Bench *bench, Error *error);
void bench_report_machine(Bench *bench);
void bench_report_setting(Bench *bench, Setting setting, Measure first,
                          const Rate rates[MEASURE_COUNT]);

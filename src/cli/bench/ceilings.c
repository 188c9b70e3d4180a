// The most arithmetic and memory traffic that this machine can do.
#include "cli/bench/bench.h"

#include <string.h>

// A ceiling is the best of many short timings: noise only ever slows one down.
static const double ceiling_seconds = 0.002;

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
            bench_time_work(bench, calculate, &arithmetic, MAX_REPEATS, ceiling_seconds).best;
    }
}

typedef struct {
    Field from, to;
    int threads;
} Copy;

static double copy_rows(void *context, int64_t count) {
    const Copy *copy = context;
    const size_t bytes = field_row_bytes(&copy->from);
    for (int64_t i = 0; i < count; i++) {
#pragma omp parallel for schedule(static) num_threads(copy->threads)
        for (int64_t row = 0; row < copy->from.rows.end; row++) {
            memcpy(field_whole_row(&copy->to, row), field_whole_row(&copy->from, row), bytes);
        }
    }
    return 2 * (double)bytes * (double)(count * copy->from.rows.end);
}

// A step reads one field and writes another, as a plain copy does.
bool bench_time_memory(Bench *bench, Error *error) {
    const Grid grid = {.dimensions = 2, .cells = {2048, 4096}}; // 270 MB a field
    const Field layout = field_layout(&grid, (Range){0, grid.cells[AXIS_Y]}, MAX_COMPONENTS, 0);
    Copy copy = {layout, layout, bench->arguments->execution.threads};
    const bool ok = field_allocate(&copy.from, error) && field_allocate(&copy.to, error);
    if (ok) {
        memset(copy.from.memory, 1, (size_t)field_bytes(&copy.from));
        bench->shared_copy_rate =
            bench_time_work(bench, copy_rows, &copy, bench->repeats, ceiling_seconds).best;
        copy.threads = 1;
        bench->copy_rate =
            bench_time_work(bench, copy_rows, &copy, bench->repeats, ceiling_seconds).best;
    }
    field_free(&copy.from);
    field_free(&copy.to);
    return ok;
}

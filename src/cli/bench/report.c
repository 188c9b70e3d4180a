#include "cli/bench/bench.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/console.h"
#include "io/input/text/text.h"
#include "run/machine.h"

#ifdef __clang__
static const char compiler[] = "Clang " __clang_version__;
#else
static const char compiler[] = "GCC " __VERSION__;
#endif

static const char *const measure_names[MEASURE_COUNT] = {"kernel", "x_sweep", "y_sweep", "step"};

// Four read and four written.
static const double values_per_update = 8;

// The vector operations in one sweep of one cell, for the Euler equations with default options.
// tools/count-operations prints this file.
static const double operation_counts[SCHEME_COUNT][OPERATION_COUNT] = {
#include "cli/bench/operation_counts.def"
};

// The cell updates per second that the arithmetic allows; NaN for a scheme that was not counted.
// The divider works beside the other pipelines, so the slower of the two decides.
static double arithmetic_ceiling(const Bench *bench, Setting setting) {
    const double *rates = bench->operation_rates[setting.simd];
    const double *counts = operation_counts[setting.scheme->index];
    const double seconds = fmax(counts[OPERATION_SIMPLE] / rates[OPERATION_SIMPLE],
                                counts[OPERATION_DIVIDE] / rates[OPERATION_DIVIDE] +
                                    counts[OPERATION_ROOT] / rates[OPERATION_ROOT]);
    return seconds > 0 ? 0.5 / seconds : NAN;
}

static bool has_text(const cJSON *object, const char *name, const char *text) {
    const char *found = cJSON_GetStringValue(cJSON_GetObjectItem(object, name));
    return found && strcmp(found, text) == 0;
}

static double number_in(const cJSON *object, const char *name) {
    return cJSON_GetNumberValue(cJSON_GetObjectItem(object, name));
}

bool bench_read_baseline(Bench *bench, Error *error) {
    const char *path = bench->arguments->flags[FLAG_BASELINE];
    if (!path) {
        return true;
    }
    Arena arena = {0};
    Bytes file;
    const bool read = whole_file_read(path, MAX_INPUT_BYTES, &file, error) &&
                      (file.size <= MAX_INPUT_BYTES ||
                       REFUSE(error, "%s: the file is larger than the limit of 1 MiB (%d bytes)",
                              path, MAX_INPUT_BYTES));
    bench->baseline = read ? cJSON_Parse(text_decode(&arena, file.bytes, file.size, error)) : NULL;
    free(file.bytes);
    arena_free(&arena);
    return read && (has_text(bench->baseline, "kind", "benchmark") ||
                    REFUSE(error, "%s is not the output of `machstem bench --json`", path));
}

// NaN if the baseline lacks this figure.
static double baseline_rate(const Bench *bench, Setting setting, Measure measure) {
    const cJSON *results = cJSON_GetObjectItem(bench->baseline, "results");
    for (const cJSON *row = results ? results->child : NULL; row; row = row->next) {
        if (has_text(row, "part", setting.part) &&
            has_text(row, "measure", measure_names[measure]) &&
            has_text(row, "scheme", setting.scheme->name) &&
            has_text(row, "precision", "single") == (setting.precision == PRECISION_SINGLE) &&
            has_text(row, "simd", simd_name(setting.simd)) &&
            number_in(row, "threads") == setting.threads &&
            number_in(row, "nx") == (double)setting.nx &&
            number_in(row, "ny") == (double)setting.ny) {
            return number_in(row, "median");
        }
    }
    return NAN;
}

static void print_machine(const Bench *bench) {
    print("machstem %s on %s, %d usable cores\n%s, %s\n\nCeilings of one core\n", MACHSTEM_VERSION,
          cpu_name().text, usable_cores(), compiler, MACHSTEM_FLAGS);
    for (SimdLevel simd = SIMD_AVX512; simd < SIMD_COUNT; simd++) {
        const double *rates = bench->operation_rates[simd];
        if (rates[OPERATION_SIMPLE] > 0) {
            print(
                "  %-9s %5.1f additions and multiplications, %.2f divisions or %.2f roots per ns\n",
                simd_name(simd), rates[OPERATION_SIMPLE] / 1e9, rates[OPERATION_DIVIDE] / 1e9,
                rates[OPERATION_ROOT] / 1e9);
        }
    }
    print("  %-9s %5.1f GB/s read and written in a copy\n\n"
          "Million cell updates per second in %s precision, with nothing skipped; a sweep counts "
          "as half.\n"
          "The median of %d timings, ± half their range%s.\n",
          "memory", bench->copy_rate / 1e9, precision_name(bench->precision), bench->repeats,
          bench->baseline ? ", × the baseline's" : "");
}

void bench_report_machine(Bench *bench) {
    static const char *const operation_names[] = {"operations_per_second", "divisions_per_second",
                                                  "roots_per_second"};
    if (!bench->arguments->flags[FLAG_JSON]) {
        print_machine(bench);
        return;
    }
    Json *json = &bench->json;
    *json = json_start();
    json_text(json, json->root, "kind", "benchmark");
    json_text(json, json->root, "version", MACHSTEM_VERSION);
    json_number(json, json->root, "repeats", bench->repeats);
    cJSON *machine = json_object(json, json->root, "machine");
    json_text(json, machine, "cpu", cpu_name().text);
    json_number(json, machine, "cores", usable_cores());
    json_text(json, machine, "compiler", compiler);
    json_text(json, machine, "flags", MACHSTEM_FLAGS);
    cJSON *ceilings = json_object(json, json->root, "ceilings");
    json_number(json, ceilings, "memory_bytes_per_second", bench->copy_rate);
    for (SimdLevel simd = SIMD_AVX512; simd < SIMD_COUNT; simd++) {
        const double *rates = bench->operation_rates[simd];
        cJSON *level = rates[0] > 0 ? json_object(json, ceilings, simd_name(simd)) : NULL;
        for (int operation = 0; level && operation < OPERATION_COUNT; operation++) {
            json_number(json, level, operation_names[operation], rates[operation]);
        }
    }
    bench->results = json_array(json, json->root, "results");
}

static double arithmetic_share(const Bench *bench, Setting setting, Rate rate) {
    return rate.median / setting.threads / arithmetic_ceiling(bench, setting);
}

static double memory_share(const Bench *bench, Setting setting, Rate rate) {
    return rate.median / setting.threads * values_per_update *
           (setting.precision == PRECISION_SINGLE ? sizeof(float) : sizeof(double)) /
           bench->copy_rate;
}

static void add_result(Bench *bench, Setting setting, Measure measure, Rate rate) {
    Json *json = &bench->json;
    cJSON *row = json_object(json, bench->results, NULL);
    json_text(json, row, "part", setting.part);
    json_text(json, row, "measure", measure_names[measure]);
    json_text(json, row, "scheme", setting.scheme->name);
    json_text(json, row, "simd", simd_name(setting.simd));
    json_text(json, row, "precision", precision_name(setting.precision));
    json_number(json, row, "threads", setting.threads);
    json_number(json, row, "nx", (double)setting.nx);
    json_number(json, row, "ny", (double)setting.ny);
    json_number(json, row, "median", rate.median);
    json_number(json, row, "spread", rate.spread);
    json_number(json, row, "best", rate.best);
    json_number(json, row, "arithmetic_share", arithmetic_share(bench, setting, rate));
    if (measure == MEASURE_STEP) {
        json_number(json, row, "memory_share", memory_share(bench, setting, rate));
    }
    if (bench->baseline) {
        json_number(json, row, "baseline_ratio",
                    rate.median / baseline_rate(bench, setting, measure));
    }
}

static void print_heading(Bench *bench, Setting setting, Measure first) {
    if (bench->part == setting.part) {
        return;
    }
    bench->part = setting.part;
    print("\n%-18s %-8s", "scheme", "simd");
    if (first == MEASURE_STEP) {
        print(" %7s %12s", "threads", "grid");
    }
    for (Measure measure = first; measure < MEASURE_COUNT; measure++) {
        print(" %*s", bench->baseline ? 18 : 12, measure_names[measure]);
    }
    print("  share of ceiling: arithmetic, memory\n");
}

// The shares are the first figure's of the arithmetic, and the step's of the memory.
static void print_row(const Bench *bench, Setting setting, Measure first,
                      const Rate rates[MEASURE_COUNT]) {
    const Phrase grid =
        phrase(setting.ny ? "%" PRId64 " x %" PRId64 : "%" PRId64 " in 1D", setting.nx, setting.ny);
    print("%-18s %-8s", setting.scheme->name, simd_name(setting.simd));
    if (first == MEASURE_STEP) {
        print(" %7d %12s", setting.threads, grid.text);
    }
    for (Measure measure = first; measure < MEASURE_COUNT; measure++) {
        const double ratio = rates[measure].median / baseline_rate(bench, setting, measure);
        print(" %7.1f ±%2.0f%%", rates[measure].median / 1e6, 50 * rates[measure].spread);
        if (bench->baseline) {
            print(isfinite(ratio) ? " ×%4.2f" : "     -", ratio);
        }
    }
    const double share = arithmetic_share(bench, setting, rates[first]);
    print(isfinite(share) ? "  %3.0f%%" : "     -", 100 * share);
    print(" %3.0f%%\n", 100 * memory_share(bench, setting, rates[MEASURE_STEP]));
    fflush(stdout); // main checks the stream
}

void bench_report_setting(Bench *bench, Setting setting, Measure first,
                          const Rate rates[MEASURE_COUNT]) {
    if (!bench->arguments->flags[FLAG_JSON]) {
        print_heading(bench, setting, first);
        print_row(bench, setting, first, rates);
        return;
    }
    for (Measure measure = first; measure < MEASURE_COUNT; measure++) {
        add_result(bench, setting, measure, rates[measure]);
    }
}

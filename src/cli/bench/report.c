#include "cli/bench/bench.h"

#include <inttypes.h>
#include <stdio.h>

#include "cli/console.h"
#include "run/machine.h"

#ifdef __clang__
static const char compiler[] = "Clang " __clang_version__;
#else
static const char compiler[] = "GCC " __VERSION__;
#endif

// Four read and four written.
static const double values_per_update = 8;

// The cell updates per second that the arithmetic allows; NaN for a scheme that was not counted.
// The divider works beside the other pipelines, so the slower of the two decides.
static double arithmetic_ceiling(const Bench *bench, const Figures *figures) {
    const double *rates = bench->operation_rates[figures->setting.simd],
                 *counts = figures->operations.of;
    return 1 / fmax(counts[OPERATION_SIMPLE] / rates[OPERATION_SIMPLE],
                    counts[OPERATION_DIVIDE] / rates[OPERATION_DIVIDE] +
                        counts[OPERATION_ROOT] / rates[OPERATION_ROOT]);
}

static bool has_hardware_counters(const Bench *bench) {
    return bench->counters.descriptors[COUNTER_CYCLES] >= 0;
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
    print("  %-9s %5.1f GB/s read and written in a copy; %.1f with %d threads\n%s\n"
          "Million cell updates per second in %s precision, with nothing skipped; a sweep counts "
          "as half.\n"
          "The median of %d timings, ± half their range%s.\n",
          "memory", bench->copy_rate / 1e9, bench->shared_copy_rate / 1e9,
          bench->arguments->execution.threads,
          has_hardware_counters(bench) ? "" : "This system grants no hardware counters.\n",
          precision_name(bench->precision), bench->repeats,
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
    json_text(json, json->root, "problem", bench_input_name(bench->arguments));
    cJSON *overrides = json_array(json, json->root, "overrides");
    for (int i = bench_input_name(bench->arguments) ? 2 : 1; i < bench->arguments->word_count;
         i++) {
        json_text(json, overrides, NULL, bench->arguments->words[i]);
    }
    cJSON *machine = json_object(json, json->root, "machine");
    json_text(json, machine, "cpu", cpu_name().text);
    json_number(json, machine, "cores", usable_cores());
    json_text(json, machine, "compiler", compiler);
    json_text(json, machine, "flags", MACHSTEM_FLAGS);
    cJSON *ceilings = json_object(json, json->root, "ceilings");
    json_number(json, ceilings, "memory_bytes_per_second", bench->copy_rate);
    json_number(json, ceilings, "shared_memory_bytes_per_second", bench->shared_copy_rate);
    for (SimdLevel simd = SIMD_AVX512; simd < SIMD_COUNT; simd++) {
        const double *rates = bench->operation_rates[simd];
        cJSON *level = rates[0] > 0 ? json_object(json, ceilings, simd_name(simd)) : NULL;
        for (int operation = 0; level && operation < OPERATION_COUNT; operation++) {
            json_number(json, level, operation_names[operation], rates[operation]);
        }
    }
    bench->results = json_array(json, json->root, "results");
}

static double arithmetic_share(const Bench *bench, const Figures *figures, Measure measure) {
    return figures->rates[measure].median / figures->setting.threads /
           arithmetic_ceiling(bench, figures);
}

static double memory_share(const Bench *bench, const Figures *figures) {
    return figures->rates[MEASURE_STEP].median / figures->setting.threads * values_per_update *
           (figures->precision == PRECISION_SINGLE ? sizeof(float) : sizeof(double)) /
           bench->copy_rate;
}

// The counters see only one thread.
static void add_counts(Json *json, cJSON *row, const Figures *figures, Measure measure) {
    static const char *const operation_names[] = {"operations", "divisions", "roots"};
    cJSON *counts = json_object(json, row, "per_update");
    for (Operation operation = 0; operation < OPERATION_COUNT; operation++) {
        json_number(json, counts, operation_names[operation], figures->operations.of[operation]);
    }
    if (measure == MEASURE_STEP) {
        json_number(json, counts, "bytes", figures->bytes);
    }
    for (Counter counter = 0; figures->setting.threads == 1 && counter < COUNTER_COUNT; counter++) {
        json_number(json, counts, counter_name(counter),
                    figures->rates[measure].counts.of[counter]);
    }
}

static void add_result(Bench *bench, const Figures *figures, Measure measure) {
    const Setting setting = figures->setting;
    const Rate rate = figures->rates[measure];
    Json *json = &bench->json;
    cJSON *row = json_object(json, bench->results, NULL);
    json_text(json, row, "part", setting.part);
    json_text(json, row, "measure", measure_name(measure));
    json_text(json, row, "scheme", setting.scheme->name);
    json_text(json, row, "simd", simd_name(setting.simd));
    json_text(json, row, "precision", precision_name(figures->precision));
    json_number(json, row, "threads", setting.threads);
    json_number(json, row, "nx", (double)setting.nx);
    json_number(json, row, "ny", (double)setting.ny);
    json_number(json, row, "median", rate.median);
    json_number(json, row, "spread", rate.spread);
    json_number(json, row, "best", rate.best);
    json_number(json, row, "arithmetic_share", arithmetic_share(bench, figures, measure));
    if (measure == MEASURE_STEP) {
        json_number(json, row, "memory_share", memory_share(bench, figures));
    }
    if (bench->baseline) {
        json_number(json, row, "baseline_ratio", baseline_ratio(bench, figures, measure));
    }
    add_counts(json, row, figures, measure);
}

static void print_heading(Bench *bench, Setting setting) {
    if (bench->part == setting.part) {
        return;
    }
    bench->part = setting.part;
    print("\n%-18s %-8s", "scheme", "simd");
    if (setting.first == MEASURE_STEP) {
        print(" %7s %12s", "threads", "grid");
    }
    for (Measure measure = setting.first; measure < MEASURE_COUNT; measure++) {
        print(" %*s", bench->baseline ? 18 : 12, measure_name(measure));
    }
    print(" %10s %s  share of ceiling: arithmetic, memory\n",
          setting.first == MEASURE_STEP ? "bytes" : "operations",
          has_hardware_counters(bench) ? " cycles instructions cache misses" : "");
}

static void print_number(int width, int decimals, double value) {
    isfinite(value) ? print(" %*.*f", width, decimals, value) : print(" %*s", width, "-");
}

// For an update of the row's first figure.
static void print_counts(const Bench *bench, const Figures *figures) {
    const Setting setting = figures->setting;
    const double *counts = figures->rates[setting.first].counts.of,
                 *operations = figures->operations.of;
    const double own = setting.threads == 1 ? 1 : NAN;
    print_number(10, 0,
                 setting.first == MEASURE_STEP
                     ? figures->bytes
                     : operations[OPERATION_SIMPLE] + operations[OPERATION_DIVIDE] +
                           operations[OPERATION_ROOT]);
    if (has_hardware_counters(bench)) {
        print_number(7, 1, own * counts[COUNTER_CYCLES]);
        print_number(12, 1, own * counts[COUNTER_INSTRUCTIONS]);
        print_number(12, 3, own * counts[COUNTER_CACHE_MISSES]);
    }
}

// The shares are the first figure's of the arithmetic, and the step's of the memory.
static void print_row(const Bench *bench, const Figures *figures) {
    const Setting setting = figures->setting;
    const Phrase grid =
        phrase(setting.ny ? "%" PRId64 " x %" PRId64 : "%" PRId64 " in 1D", setting.nx, setting.ny);
    print("%-18s %-8s", setting.scheme->name, simd_name(setting.simd));
    if (setting.first == MEASURE_STEP) {
        print(" %7d %12s", setting.threads, grid.text);
    }
    for (Measure measure = setting.first; measure < MEASURE_COUNT; measure++) {
        const Rate rate = figures->rates[measure];
        const double ratio = baseline_ratio(bench, figures, measure);
        print_number(7, 1, rate.median / 1e6);
        print(isfinite(rate.median) ? " ±%2.0f%%" : "     ", 50 * rate.spread);
        if (bench->baseline) {
            print(isfinite(ratio) ? " ×%4.2f" : "     -", ratio);
        }
    }
    print_counts(bench, figures);
    const double share = arithmetic_share(bench, figures, setting.first);
    print(isfinite(share) ? "  %3.0f%%" : "     -", 100 * share);
    print(" %3.0f%%\n", 100 * memory_share(bench, figures));
    fflush(stdout); // main checks the stream
}

void bench_report_figures(Bench *bench, const Figures *figures) {
    if (!bench->arguments->flags[FLAG_JSON]) {
        print_heading(bench, figures->setting);
        print_row(bench, figures);
        return;
    }
    for (Measure measure = figures->setting.first; measure < MEASURE_COUNT; measure++) {
        if (isfinite(figures->rates[measure].median)) {
            add_result(bench, figures, measure);
        }
    }
}

// Compares figures with those of an earlier benchmark.
#include "cli/bench/bench.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/console.h"
#include "io/input/text/text.h"

const char *measure_name(Measure measure) {
    static const char *const names[MEASURE_COUNT] = {"kernel", "x_sweep", "y_sweep", "step"};
    return names[measure];
}

static bool has_text(const cJSON *object, const char *name, const char *text) {
    const char *found = cJSON_GetStringValue(cJSON_GetObjectItem(object, name));
    return found && strcmp(found, text) == 0;
}

static double number_in(const cJSON *object, const char *name) {
    return cJSON_GetNumberValue(cJSON_GetObjectItem(object, name));
}

static bool read_least_ratio(Bench *bench, Error *error) {
    const char *text = bench->arguments->flags[FLAG_FAIL_BELOW];
    if (!text) {
        return true;
    }
    char *end;
    bench->least_ratio = strtod(text, &end);
    if (*end || !(bench->least_ratio > 0) || isinf(bench->least_ratio)) {
        return REFUSE(error, "--fail-below: '%.60s' is not a positive ratio, such as 0.9", text);
    }
    return bench->arguments->flags[FLAG_BASELINE] ||
           REFUSE(error, "--fail-below needs --baseline FILE");
}

bool bench_read_baseline(Bench *bench, Error *error) {
    const char *path = bench->arguments->flags[FLAG_BASELINE];
    if (!read_least_ratio(bench, error)) {
        return false;
    }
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

// The options need not match, so that two choices of them can be compared.
static const cJSON *baseline_row(const Bench *bench, const Figures *figures, Measure measure) {
    const Setting setting = figures->setting;
    const cJSON *results = cJSON_GetObjectItem(bench->baseline, "results");
    for (const cJSON *row = results ? results->child : NULL; row; row = row->next) {
        if (has_text(row, "part", setting.part) &&
            has_text(row, "measure", measure_name(measure)) &&
            has_text(row, "scheme", setting.scheme->name) &&
            has_text(row, "precision", "single") == (figures->precision == PRECISION_SINGLE) &&
            has_text(row, "simd", simd_name(setting.simd)) &&
            number_in(row, "threads") == setting.threads &&
            number_in(row, "nx") == (double)setting.nx &&
            number_in(row, "ny") == (double)setting.ny) {
            return row;
        }
    }
    return NULL;
}

double baseline_ratio(const Bench *bench, const Figures *figures, Measure measure) {
    return figures->rates[measure].median /
           number_in(baseline_row(bench, figures, measure), "median");
}

// Even the best timing must be too slow. The baseline's noise is the lead of its best over its
// median: its slowest timing may only have been interrupted.
bool is_too_slow(const Bench *bench, const Figures *figures, Measure measure) {
    const cJSON *row = baseline_row(bench, figures, measure);
    const double median = number_in(row, "median");
    const double noise = fmax(number_in(row, "best") / median, 1);
    return figures->rates[measure].best < bench->least_ratio * median / noise;
}

void bench_compare(Bench *bench, const Figures *figures) {
    const Setting setting = figures->setting;
    for (Measure measure = setting.first; measure < MEASURE_COUNT; measure++) {
        const double ratio = baseline_ratio(bench, figures, measure);
        bench->compared += isfinite(ratio) != 0;
        if (is_too_slow(bench, figures, measure)) {
            tell(
                "machstem: the %s of %s runs at %.2f of the baseline's rate, with %s, nx = %" PRId64
                " and %d thread%s",
                measure_name(measure), setting.scheme->name, ratio, simd_name(setting.simd),
                setting.nx, setting.threads, setting.threads > 1 ? "s" : "");
            bench->too_slow++;
        }
    }
}

bool bench_judge(const Bench *bench, Error *error) {
    if (bench->least_ratio > 0 && bench->compared == 0) {
        return REFUSE(error, "%s has none of these figures, so --fail-below has nothing to compare",
                      bench->arguments->flags[FLAG_BASELINE]);
    }
    return bench->too_slow == 0 ||
           FAIL(error, "%d of %d figures are below %g of the baseline's, beyond their noise",
                bench->too_slow, bench->compared, bench->least_ratio);
}

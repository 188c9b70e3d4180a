// machstem bench
#include "cli/bench/bench.h"

#include "cli/commands.h"
#include "cli/console.h"
#include "io/input/text/text.h"
#include "run/machine.h"

// The kernels' grid is four tiles, and fits a last-level cache.
enum { KERNEL_SIDE = 240, SHOWPIECE_NX = 960, SHOWPIECE_NY = 240, LINE_CELLS = 100000 };

static const char all_parts[] = "kernels|threads|sizes|model";

typedef struct {
    SchemeList schemes, leading_schemes; // for the kernels, and for the other parts
    bool parts[4];
    int64_t sides[MAX_LIST_ITEMS];
    int side_count;
} Plan;

static bool read_precision(Bench *bench, Error *error) {
    const char *word = bench->arguments->word_count > 1 ? bench->arguments->words[1] : NULL;
    const int found =
        word ? words_find("scheme.precision=double|scheme.precision=single", word) : 0;
    bench->precision = found == 1 ? PRECISION_SINGLE : PRECISION_DOUBLE;
    return found >= 0 || REFUSE(error, "usage: machstem bench [scheme.precision=single]");
}

static bool read_plan(Bench *bench, Plan *plan, Error *error) {
    const Arguments *arguments = bench->arguments;
    List parts = {0}, sides = {0};
    int64_t repeats = 5;
    bool ok = read_precision(bench, error) &&
              parse_schemes(arguments, "all", &plan->schemes, error) &&
              parse_schemes(arguments, "hancock", &plan->leading_schemes, error) &&
              parse_list(arguments, FLAG_PARTS, "kernels,threads,sizes", &parts, error) &&
              parse_list(arguments, FLAG_CELLS, "64,128,256,512,1024,2048,4096", &sides, error) &&
              (!arguments->flags[FLAG_REPEATS] ||
               parse_count(FLAG_REPEATS, arguments->flags[FLAG_REPEATS], 1, MAX_REPEATS, &repeats,
                           error));
    for (int i = 0; ok && i < parts.count; i++) {
        const int part = words_find(all_parts, parts.items[i]);
        if (part < 0) {
            return REFUSE(error, "--parts: '%s' is not one of %s", parts.items[i], all_parts);
        }
        plan->parts[part] = true;
    }
    for (; ok && plan->side_count < sides.count; plan->side_count++) {
        ok = parse_count(FLAG_CELLS, sides.items[plan->side_count], 1, 1000000,
                         &plan->sides[plan->side_count], error);
    }
    bench->repeats = (int)repeats;
    return ok;
}

// A grid that does not fit the memory is left out.
static bool measure(Bench *bench, Setting setting, Measure first, Error *error) {
    Rate rates[MEASURE_COUNT];
    setting.precision = bench->precision;
    if (bench_time_setting(bench, setting, first, rates, error)) {
        bench_report_setting(bench, setting, first, rates);
        return true;
    }
    if (error->status == STATUS_BAD_INPUT) {
        warn("left out: %s", error->message);
    }
    return error->status == STATUS_BAD_INPUT;
}

static bool is_selected(const Bench *bench, SimdLevel simd) {
    const SimdLevel asked = bench->arguments->execution.simd;
    return asked == SIMD_AUTO ? simd >= simd_resolve(SIMD_AUTO) && simd_is_supported(simd)
                              : simd == asked;
}

static bool measure_kernels(Bench *bench, const Plan *plan, Error *error) {
    bool ok = true;
    for (SimdLevel simd = SIMD_AVX512; simd < SIMD_COUNT; simd++) {
        for (int i = 0; ok && is_selected(bench, simd) && i < plan->schemes.count; i++) {
            const Setting setting = {"kernels",  plan->schemes.items[i], simd, 1, KERNEL_SIDE,
                                     KERNEL_SIDE};
            ok = measure(bench, setting, MEASURE_KERNEL, error);
        }
    }
    return ok;
}

// Doubling up to the most threads, which is always measured.
static bool measure_threads(Bench *bench, Setting setting, Error *error) {
    const int most = bench->arguments->execution.threads;
    setting.part = "threads";
    for (setting.threads = 1; setting.threads < most; setting.threads *= 2) {
        if (!measure(bench, setting, MEASURE_STEP, error)) {
            return false;
        }
    }
    setting.threads = most;
    return measure(bench, setting, MEASURE_STEP, error);
}

static bool measure_sizes(Bench *bench, const Plan *plan, Setting setting, Error *error) {
    setting.part = "sizes";
    bool ok = measure(bench, setting, MEASURE_STEP, error);
    for (int i = 0; ok && i < plan->side_count; i++) {
        setting.nx = setting.ny = plan->sides[i];
        ok = measure(bench, setting, MEASURE_STEP, error);
    }
    setting.nx = LINE_CELLS;
    setting.ny = 0;
    return ok && measure(bench, setting, MEASURE_STEP, error);
}

static bool measure_parts(Bench *bench, const Plan *plan, Error *error) {
    bool ok = !plan->parts[0] || measure_kernels(bench, plan, error);
    for (int part = 1; part < 3; part++) {
        for (int i = 0; ok && plan->parts[part] && i < plan->leading_schemes.count; i++) {
            const Setting setting = {NULL,
                                     plan->leading_schemes.items[i],
                                     simd_resolve(bench->arguments->execution.simd),
                                     1,
                                     SHOWPIECE_NX,
                                     SHOWPIECE_NY};
            ok = part == 1 ? measure_threads(bench, setting, error)
                           : measure_sizes(bench, plan, setting, error);
        }
    }
    return ok && (!plan->parts[3] || bench_model_threads(bench, error));
}

bool command_bench(const Arguments *arguments, Error *error) {
    Bench bench = {.arguments = arguments};
    Plan plan = {0};
    bool ok = read_plan(&bench, &plan, error) && bench_read_baseline(&bench, error) &&
              bench_time_memory(&bench, error);
    if (ok) {
        Warnings warnings = {0};
        warn_of_threads(arguments->execution.threads, &warnings);
        show_warnings(&warnings);
        for (SimdLevel simd = SIMD_AVX512; simd < SIMD_COUNT; simd++) {
            if (is_selected(&bench, simd)) {
                bench_time_operations(&bench, simd);
            }
        }
        bench_report_machine(&bench);
    }
    ok = ok && measure_parts(&bench, &plan, error) &&
         (!arguments->flags[FLAG_JSON] || print_json(&bench.json, error));
    cJSON_Delete(bench.json.root);
    cJSON_Delete(bench.baseline);
    return ok;
}

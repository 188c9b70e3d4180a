// machstem bench
#include "cli/bench/bench.h"

#include "cli/commands.h"
#include "cli/console.h"
#include "io/input/text/text.h"
#include "run/machine.h"

// The kernels' grid is four tiles, and fits a last-level cache.
enum { KERNEL_SIDE = 240, SHOWPIECE_NX = 960, SHOWPIECE_NY = 240, LINE_CELLS = 100000 };

static const char all_parts[] = "kernels|threads|sizes|model";

// A slow spell of the machine can outlast a setting's timings, so a slow one is timed again.
enum { ATTEMPTS = 3 };

typedef struct {
    SchemeList schemes, leading_schemes; // for the kernels, and for the other parts
    bool parts[4];
    int64_t sides[MAX_LIST_ITEMS];
    int side_count;
    int dimensions;
} Plan;

static bool read_with_scheme(const Arguments *arguments, const Scheme *scheme, Input *input,
                             Error *error) {
    const Setting setting = {.scheme = scheme, .nx = KERNEL_SIDE, .ny = KERNEL_SIDE};
    return bench_read_input(arguments, setting, input, error);
}

// The user's problem has its own scheme. Otherwise all take the kernels' part, and the first of
// them the others.
static bool read_schemes(Bench *bench, Plan *plan, Error *error) {
    const Arguments *arguments = bench->arguments;
    Input input = {0};
    const bool ok = select_schemes(arguments, bench_input_name(arguments) ? NULL : "all",
                                   read_with_scheme, &plan->schemes, error) &&
                    read_with_scheme(arguments, plan->schemes.items[0], &input, error);
    plan->leading_schemes = plan->schemes;
    plan->leading_schemes.count = arguments->flags[FLAG_SCHEMES] ? plan->schemes.count : 1;
    plan->dimensions = input.problem.grid.dimensions;
    bench->precision = input.problem.precision;
    show_warnings(&input.warnings);
    input_free(&input);
    return ok;
}

static bool read_plan(Bench *bench, Plan *plan, Error *error) {
    const Arguments *arguments = bench->arguments;
    const char *usual_parts = bench_input_name(arguments) && !arguments->flags[FLAG_CELLS]
                                  ? "kernels,threads"
                                  : "kernels,threads,sizes";
    List parts = {0}, sides = {0};
    int64_t repeats = 5;
    bool ok = read_schemes(bench, plan, error) &&
              parse_list(arguments, FLAG_PARTS, usual_parts, &parts, error) &&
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

static bool seems_too_slow(const Bench *bench, const Figures *figures) {
    bool found = false;
    for (Measure measure = figures->setting.first; measure < MEASURE_COUNT; measure++) {
        found |= is_too_slow(bench, figures, measure);
    }
    return found;
}

// Each figure keeps its best attempt.
static bool time_again_if_slow(Bench *bench, Setting setting, Figures *figures, Error *error) {
    for (int attempt = 1; attempt < ATTEMPTS && seems_too_slow(bench, figures); attempt++) {
        Figures again;
        if (!bench_time_setting(bench, setting, &again, error)) {
            return false;
        }
        for (Measure measure = setting.first; measure < MEASURE_COUNT; measure++) {
            if (again.rates[measure].best > figures->rates[measure].best) {
                figures->rates[measure] = again.rates[measure];
            }
        }
    }
    return true;
}

// A size that does not suit the memory or the problem is left out.
static bool measure(Bench *bench, Setting setting, Error *error) {
    Figures figures;
    if (bench_time_setting(bench, setting, &figures, error) &&
        time_again_if_slow(bench, setting, &figures, error)) {
        bench_report_figures(bench, &figures);
        bench_compare(bench, &figures);
        return true;
    }
    const bool is_left_out = error->status == STATUS_BAD_INPUT && setting.resizes;
    if (is_left_out) {
        warn("left out: %s", error->message);
    }
    return is_left_out;
}

static bool is_selected(const Bench *bench, SimdLevel simd) {
    const SimdLevel asked = bench->arguments->execution.simd;
    return asked == SIMD_AUTO ? simd >= simd_resolve(SIMD_AUTO) && simd_is_supported(simd) &&
                                    engine_for(simd, EQUATIONS_EULER, bench->precision)
                              : simd == asked;
}

static bool measure_kernels(Bench *bench, const Plan *plan, Error *error) {
    bool ok = true;
    for (SimdLevel simd = SIMD_AVX512; simd < SIMD_COUNT; simd++) {
        for (int i = 0; ok && is_selected(bench, simd) && i < plan->schemes.count; i++) {
            const Setting setting = {"kernels",   plan->schemes.items[i], simd, 1, KERNEL_SIDE,
                                     KERNEL_SIDE, .first = MEASURE_KERNEL};
            ok = measure(bench, setting, error);
        }
    }
    return ok;
}

// Doubling up to the most threads, which is always measured.
static bool measure_threads(Bench *bench, Setting setting, Error *error) {
    const int most = bench->arguments->execution.threads;
    setting.part = "threads";
    for (setting.threads = 1; setting.threads < most; setting.threads *= 2) {
        if (!measure(bench, setting, error)) {
            return false;
        }
    }
    setting.threads = most;
    return measure(bench, setting, error);
}

static bool measure_sizes(Bench *bench, const Plan *plan, Setting setting, Error *error) {
    setting.part = "sizes";
    bool ok = measure(bench, setting, error);
    setting.resizes = true;
    for (int i = 0; ok && i < plan->side_count; i++) {
        setting.nx = plan->sides[i];
        setting.ny = plan->dimensions == 2 ? plan->sides[i] : 0;
        ok = measure(bench, setting, error);
    }
    setting.nx = LINE_CELLS;
    setting.ny = 0;
    return ok && (bench_input_name(bench->arguments) || measure(bench, setting, error));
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
                                     SHOWPIECE_NY,
                                     .first = MEASURE_STEP};
            ok = part == 1 ? measure_threads(bench, setting, error)
                           : measure_sizes(bench, plan, setting, error);
        }
    }
    return ok && (!plan->parts[3] || bench_model_threads(bench, error));
}

bool command_bench(const Arguments *arguments, Error *error) {
    Bench bench = {.arguments = arguments, .counters = counters_open()};
    Plan plan = {0};
    bool ok = read_plan(&bench, &plan, error) &&
              check_simd(arguments->execution.simd, bench.precision, error) &&
              bench_read_baseline(&bench, error) && bench_time_memory(&bench, error);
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
         (!arguments->flags[FLAG_JSON] || print_json(&bench.json, error)) &&
         bench_judge(&bench, error);
    counters_close(&bench.counters);
    cJSON_Delete(bench.json.root);
    cJSON_Delete(bench.baseline);
    return ok;
}

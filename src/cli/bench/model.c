// Rehearses the double Mach reflection as many threads would share it. A step then takes as long as
// its longest share, and the serial work round the shares.
#include "cli/bench/bench.h"

#include "cli/console.h"
#include "run/machine.h"

typedef struct {
    double shares, longest, serial;
} Seconds;

static bool rehearse(const Bench *bench, int threads, Seconds *seconds, Error *error) {
    const Execution execution = {threads, bench->arguments->execution.simd, .skip = true};
    const Builtin *builtin;
    Input input = {0};
    Solver solver = {0};
    bool ok = find_builtin("double_mach", &builtin, error) &&
              read_builtin(builtin, &input, error) &&
              input_override(&input, "grid.nx=1920", error) &&
              input_override(&input, "grid.ny=480", error) &&
              (bench->precision == PRECISION_DOUBLE ||
               input_override(&input, "scheme.precision=single", error)) &&
              input_resolve(&input, scheme_catalog(), error) &&
              start_solver(&input, execution, NULL, &solver, error);
    const double start = seconds_now();
    while (ok && solver.solution.clock.time < input.problem.time.end) {
        ok = solver_step(&solver, input.problem.time.end, error);
    }
    const double whole = seconds_now() - start, shares = threads > 1 ? 0 : whole;
    *seconds = (Seconds){shares, threads > 1 ? 0 : whole, whole - shares};
    solver_free(&solver);
    input_free(&input);
    return ok;
}

bool bench_model_threads(Bench *bench, Error *error) {
    Json *json = bench->arguments->flags[FLAG_JSON] ? &bench->json : NULL;
    cJSON *rows = json ? json_array(json, json->root, "model") : NULL;
    print("%s", json ? ""
                     : "\nA model: seconds in the steps of double_mach on 1920 x 480\n"
                       "threads  all shares  longest shares  serial\n");
    for (int threads = 1; threads <= 64; threads *= threads == 1 ? 8 : 2) {
        Seconds seconds;
        if (!rehearse(bench, threads, &seconds, error)) {
            return false;
        }
        if (!json) {
            print("%7d %11.3f %15.3f %7.3f\n", threads, seconds.shares, seconds.longest,
                  seconds.serial);
            continue;
        }
        cJSON *row = json_object(json, rows, NULL);
        json_number(json, row, "threads", threads);
        json_number(json, row, "share_seconds", seconds.shares);
        json_number(json, row, "longest_share_seconds", seconds.longest);
        json_number(json, row, "serial_seconds", seconds.serial);
    }
    return true;
}

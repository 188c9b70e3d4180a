// A model of many threads. One thread runs the double Mach reflection, cut up as many would share
// it. A step then takes as long as its longest share or as its memory traffic, whichever is longer,
// and the serial work round the shares.
#include "cli/bench/bench.h"

#include <omp.h>

#include "cli/console.h"
#include "run/machine.h"
#include "workbench/traffic.h"

typedef struct {
    double shares, longest, serial;
    double bytes; // to and from memory, if the caches keep nothing from one step to the next
} Totals;

// The fraction of the strips' time that is the busiest thread's, by their quickest steps, so that
// the system's interruptions are spread over all. Returns their time in the last step.
static double time_shares(const Tiling *tiling, double *longest_fraction) {
    const StripPlan *plan = &tiling->plans[PLAN_INNER];
    double longest = 0, quickest = 0, taken = 0;
    for (int64_t thread = 0, i = 0; thread < tiling->threads; thread++) {
        double share = 0;
        for (; i < plan->ends[thread]; i++) {
            share += plan->strips[i].seconds;
            taken += plan->strips[i].last_seconds;
        }
        longest = fmax(longest, share);
        quickest += share;
    }
    *longest_fraction = longest / quickest;
    return taken;
}

// A step after which the strips are planned anew leaves no times, and is taken to be like the last.
static bool run_steps(Solver *solver, Totals *totals, Error *error) {
    const double end = solver->problem->time.end;
    double serial = 0, longest_fraction = 1;
    while (solver->solution.clock.time < end) {
        const double start = seconds_now();
        if (!solver_step(solver, end, error)) {
            return false;
        }
        const double whole = seconds_now() - start;
        if (isfinite(solver->tiling.plans[PLAN_INNER].strips[0].seconds)) {
            serial = whole - time_shares(&solver->tiling, &longest_fraction);
        }
        totals->shares += whole - serial;
        totals->longest += (whole - serial) * longest_fraction;
        totals->serial += serial;
        totals->bytes += solver->active_cells * bytes_per_update(solver);
    }
    return true;
}

static bool rehearse(const Bench *bench, int threads, Totals *totals, Error *error) {
    // The model is of a grid that the caches cannot hold, so every step streams.
    const Execution execution = {threads, bench->arguments->execution.simd, true, .cache_bytes = 1};
    const int levels = omp_get_max_active_levels();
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
              start_solver(&input, execution, NULL, &solver, error) &&
              (solver.tiling.threads == threads ||
               FAIL(error, "the model needs OpenMP to allow %d threads", threads));
    omp_set_max_active_levels(0); // a team of one takes all the shares
    ok = ok && run_steps(&solver, totals, error);
    omp_set_max_active_levels(levels);
    solver_free(&solver);
    input_free(&input);
    return ok;
}

bool bench_model_threads(Bench *bench, Error *error) {
    Json *json = bench->arguments->flags[FLAG_JSON] ? &bench->json : NULL;
    cJSON *rows = json ? json_array(json, json->root, "model") : NULL;
    print("%s", json ? ""
                     : "\nA model: seconds in the steps of double_mach on 1920 x 480, with this "
                       "machine's memory\n"
                       "threads  all shares  longest shares  serial  gigabytes  memory   steps\n");
    for (int threads = 1; threads <= 64; threads *= threads == 1 ? 8 : 2) {
        Totals totals = {0};
        if (!rehearse(bench, threads, &totals, error)) {
            return false;
        }
        const double memory = totals.bytes / bench->shared_copy_rate,
                     steps = fmax(totals.longest, memory) + totals.serial;
        if (!json) {
            print("%7d %11.3f %15.3f %7.3f %10.1f %7.3f %7.3f\n", threads, totals.shares,
                  totals.longest, totals.serial, totals.bytes / 1e9, memory, steps);
            continue;
        }
        cJSON *row = json_object(json, rows, NULL);
        json_number(json, row, "threads", threads);
        json_number(json, row, "share_seconds", totals.shares);
        json_number(json, row, "longest_share_seconds", totals.longest);
        json_number(json, row, "serial_seconds", totals.serial);
        json_number(json, row, "bytes", totals.bytes);
        json_number(json, row, "memory_seconds", memory);
        json_number(json, row, "step_seconds", steps);
    }
    return true;
}

#include "run/summary.h"

#include <stdlib.h>

#include "io/atomic_file.h"
#include "io/json.h"
#include "run/machine.h"

const char *ending_name(Ending ending) {
    static const char *const names[] = {
        [ENDING_END_TIME] = "end_time", [ENDING_MAX_STEPS] = "max_steps",
        [ENDING_STEADY] = "steady",     [ENDING_PAUSED] = "paused",
        [ENDING_SIGNAL] = "signal",     [ENDING_WALL_TIME] = "wall_time",
        [ENDING_NUMERICS] = "numerics", [ENDING_OUTPUT] = "output"};
    return names[ending];
}

double update_rate(const Run *run) {
    const int64_t *cells = run->input.problem.grid.cells;
    const int64_t steps = run->solver.solution.clock.step - run->first_step;
    return steps
               ? (double)cells[AXIS_X] * (double)cells[AXIS_Y] * (double)steps / run->solver_seconds
               : 0;
}

static double computed_fraction(const Solver *solver) {
    return solver->cell_sweeps > 0 ? solver->computed_sweeps / solver->cell_sweeps : 1;
}

static char *summary_text(const Run *run, const Warnings *warnings, const Error *outcome,
                          const Norms *norms, Error *error) {
    const Clock *clock = &run->solver.solution.clock;
    Json json = json_start();
    cJSON *root = json.root;
    json_text(&json, root, "status",
              !outcome                            ? "finished"
              : outcome->status == STATUS_STOPPED ? "stopped"
                                                  : "failed");
    json_text(&json, root, "reason", ending_name(run->ending));
    if (outcome) {
        json_text(&json, root, "message", outcome->message);
    }
    json_text(&json, root, "title", run->input.title);
    json_text(&json, root, "scheme", run->input.problem.scheme->name);
    json_text(&json, root, "precision", precision_name(run->input.problem.precision));
    json_number(&json, root, "steps", (double)clock->step);
    json_number(&json, root, "time", clock->time);
    json_number(&json, root, "wall_seconds", seconds_now() - run->options.start);
    cJSON *seconds = json_object(&json, root, "seconds");
    json_number(&json, seconds, "setup", run->seconds.setup);
    json_number(&json, seconds, "stepping", run->seconds.stepping);
    json_number(&json, seconds, "output", run->seconds.output);
    json_number(&json, root, "cell_updates_per_second", update_rate(run));
    json_number(&json, root, "computed_fraction", computed_fraction(&run->solver));
    json_number(&json, root, "fallback_faces", (double)clock->fallback_faces);
    json_number(&json, root, "retried_steps", (double)clock->retried_steps);
    json_number(&json, root, "max_courant", clock->largest_courant);
    json_number(&json, root, "threads", run->solver.tiling.threads);
    json_number(&json, root, "ranks", ranks_count());
    json_text(&json, root, "simd", simd_name(run->solver.execution.simd));
    cJSON *texts = json_array(&json, root, "warnings"),
          *ids = json_array(&json, root, "warning_ids");
    for (int i = 0; i < warnings->count; i++) {
        const Warning *warning = &warnings->items[i];
        json_text(&json, texts, NULL, warning->text);
        json_text(&json, ids, NULL, warning_kinds[warning->id].identifier);
    }
    if (norms) {
        json_norms(&json, root, run->input.problem.equations, norms);
    }
    return json_finish(&json, error);
}

bool summary_write(Run *run, const Warnings *warnings, const Error *outcome, Error *error) {
    const Solution *solution = &run->solver.solution;
    const bool compared = run->ending <= ENDING_PAUSED && run->input.problem.exact != EXACT_NONE;
    const double start = seconds_now();
    // A resumed run may have found its last snapshot written.
    if (compared && !run->has_norms &&
        !norms_against_exact(&run->exact, &solution->cells, solution->clock.time, &run->norms,
                             error)) {
        return false;
    }
    run->seconds.output += seconds_now() - start;
    char *text = summary_text(run, warnings, outcome, compared ? &run->norms : NULL, error);
    const bool ok = ranks_agree(text != NULL, error) &&
                    write_string_file(run->folder.path, summary_name, text, error);
    if (ok || outcome) {
        run->summary = text;
    } else {
        free(text);
    }
    return ok;
}

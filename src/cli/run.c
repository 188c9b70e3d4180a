// machstem run, and machstem resume
#include "cli/commands.h"

#include <inttypes.h>

#include "batch/process.h"
#include "cli/console.h"
#include "cli/signals.h"
#include "run/machine.h"
#include "run/summary.h"

// A short set-up shows no progress.
static const double silent_seconds = 0.5;

static void show_progress(void *progress, const Clock *clock, double fraction) {
    progress_show(progress, clock, fraction, seconds_now());
}

static void show_new_warnings(void *progress, Warnings *warnings) {
    if (warnings->shown < warnings->count) {
        progress_end(progress);
        show_warnings(warnings);
    }
}

static RunOptions options_for(const Arguments *arguments, Progress *progress) {
    catch_stop_signals();
    *progress = progress_start(arguments->flags[FLAG_QUIET], 0);
    progress->next = fmax(progress->next, progress->start + silent_seconds);
    return (RunOptions){
        arguments->execution, arguments->start, arguments->wall_seconds, progress,
        should_stop,          show_progress,    show_new_warnings,       process_is_in_batch()};
}

static void announce(const Run *run) {
    const Problem *problem = &run->input.problem;
    const int threads = run->solver.tiling.threads;
    const Phrase rows = problem->grid.dimensions == 2
                            ? phrase(" x %" PRId64, problem->grid.cells[AXIS_Y])
                            : (Phrase){""};
    tell("%s: %" PRId64 "%s cells, %s, %d thread%s%s, %s",
         run->input.title ? run->input.title : run->input.source, problem->grid.cells[AXIS_X],
         rows.text, problem->scheme->name, threads, threads == 1 ? "" : "s",
         ranks_count() > 1 ? " a rank" : "", simd_name(run->solver.execution.simd));
}

static void print_summary(const Run *run) {
    const Norms *norms = run->input.problem.exact != EXACT_NONE ? &run->norms : NULL;
    const Clock *clock = &run->solver.solution.clock;
    const Equations equations = run->input.problem.equations;
    print("Finished at t = %g%s after %" PRId64
          " steps, in %.3g s (%.3g million cell updates/s).\n",
          clock->time,
          run->ending == ENDING_STEADY      ? ", a steady state,"
          : run->ending == ENDING_MAX_STEPS ? ", by time.max_steps,"
                                            : "",
          clock->step, seconds_now() - run->options.start, update_rate(run) / 1e6);
    if (clock->fallback_faces || clock->retried_steps) {
        print("Faces that fell back to first order: %" PRId64 ". Steps taken again: %" PRId64 ".\n",
              clock->fallback_faces, clock->retried_steps);
    }
    for (int quantity = 0; norms && quantity < quantity_count(equations); quantity++) {
        print("Error in %-9s mean %.3e, largest %.3e", quantity_name(equations, quantity),
              norms->l1[quantity], norms->linf[quantity]);
        print(isfinite(norms->relative_l1[quantity]) ? ", relative mean %.3e\n" : "\n",
              norms->relative_l1[quantity]);
    }
    print("Results are in %s\n", run->folder.path);
}

// Takes a run to its end if it `is_ready`, and frees it.
static bool finish(const Arguments *arguments, Run *run, bool is_ready, Error *error) {
    const bool quiet = arguments->flags[FLAG_QUIET];
    Progress *progress = run->options.context;
    progress_end(progress);
    if (is_ready && !quiet) {
        announce(run);
        *progress = progress_start(false, run_fraction_done(run));
    }
    const bool ok = is_ready && run_to_the_end(run, error);
    progress_end(progress);
    if (run->summary && arguments->flags[FLAG_JSON]) {
        print("%s", run->summary);
    } else if (ok && !quiet) {
        print_summary(run);
    }
    run_free(run);
    return ok;
}

bool command_run(const Arguments *arguments, Error *error) {
    const Path folder = output_folder(arguments, "");
    Progress progress;
    Run run = {options_for(arguments, &progress)};
    const bool is_ready = read_command_input(arguments, &run.input, error) &&
                          run_start(&run, folder.text, arguments->flags[FLAG_FORCE], error);
    return finish(arguments, &run, is_ready, error);
}

bool command_resume(const Arguments *arguments, Error *error) {
    Progress progress;
    Run run = {options_for(arguments, &progress)};
    const bool is_ready = run_resume(&run, arguments->words[1], arguments->words + 2,
                                     arguments->word_count - 2, error);
    const Ending ending = is_ready ? completion(&run.solver, &run.latest) : ENDING_NONE;
    if (ending && !arguments->flags[FLAG_QUIET]) {
        tell("This run has finished; to go on, %s.",
             ending == ENDING_END_TIME           ? "raise time.end"
             : ending == ENDING_MAX_STEPS        ? "raise time.max_steps, or set it to none"
             : run.input.problem.time.steady > 0 ? "lower time.steady"
                                                 : "lower time.steady_relative");
    }
    return finish(arguments, &run, is_ready, error);
}

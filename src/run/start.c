// Starting a new run.
#include "run/machine.h"
#include "run/output.h"

// How often the ranks tell each other of their progress and of any signal.
static const double meeting_seconds = 0.05;

typedef struct {
    const RunOptions *options;
    double next_meeting;
    bool stopped;
} Setup;

// Returns the fraction that the slowest rank has done.
static double meet(Setup *setup, double fraction) {
    double news[2] = {setup->options->should_stop(setup->options->context), -fraction};
    ranks_max(news, 2);
    setup->stopped = news[0] != 0;
    setup->next_meeting = seconds_now() + meeting_seconds;
    return -news[1];
}

// A rank that has finished goes on meeting the others, so all make the same number of calls.
static bool goes_on(void *context, double fraction) {
    Setup *setup = context;
    while (!setup->stopped && (fraction == 1 || seconds_now() >= setup->next_meeting)) {
        const double least = meet(setup, fraction);
        if (least == 1) {
            break;
        }
        setup->options->show_progress(setup->options->context, NULL, least);
        if (fraction < 1) {
            break;
        }
    }
    return !setup->stopped;
}

// Everything that can be wrong with the input shows here, before any file is written.
static bool prepare(Run *run, const SetupProgress *progress, Error *error) {
    Input *input = &run->input;
    run->record.probe_step = -1;
    const bool ok =
        start_solver(input, run->options.execution, progress, &run->solver, error) &&
        ranks_agree(exact_prepare(&run->exact, &input->problem, error), error) &&
        probe_log_create(&run->probes, &input->problem, &run->solver.solution.cells, error);
    if (ok) {
        run->latest = solver_diagnostics(&run->solver);
    }
    return ok && record_add_history(&run->record, &run->latest, error);
}

static bool prepare_unless_stopped(Run *run, Error *error) {
    Setup setup = {&run->options};
    const bool ok = input_resolve(&run->input, scheme_catalog(), error) &&
                    prepare(run, &(SetupProgress){goes_on, &setup}, error);
    if (ok) {
        meet(&setup, 1);
    }
    // STATUS_STOPPED would promise a checkpoint.
    return setup.stopped ? FAIL(error, "stopped by a signal during set-up; nothing was written")
                         : ok;
}

bool run_start(Run *run, const char *folder, bool force, Error *error) {
    if (!prepare_unless_stopped(run, error)) {
        return false;
    }
    const Claim claim = {force, run->input.problem.probe_count > 0, run->input.initial_file};
    if (!folder_claim(&run->folder, folder, claim, error)) {
        return false;
    }
    warn_of_threads(run->solver.execution.threads, &run->input.warnings);
    run->options.show_warnings(run->options.context, &run->input.warnings);
    // The checkpoint comes first: once the folder holds anything, it can be resumed. To stop in
    // good time, a run must have timed one.
    const bool checkpoints = run->input.output.checkpoint || isfinite(run->options.wall_seconds);
    return (!checkpoints || run_submit(run, JOB_CHECKPOINT, error)) &&
           (!claim.has_probes || (run_wait_for_output(run, error) &&
                                  run_open_probes(run, run->input.output.probe_steps, error))) &&
           run_submit_description(run, error);
}

bool run_start_in_memory(Run *run, Error *error) {
    run->is_in_memory = true;
    if (!prepare(run, NULL, error)) {
        return false;
    }
    warn_of_threads(run->solver.tiling.threads, &run->input.warnings);
    run->ending = completion(&run->solver, &run->latest);
    run->seconds.setup = seconds_now() - run->options.start;
    return run_add_rows(run, false, error);
}

#include "run/output.h"

#include "run/machine.h"

void run_diagnose(Run *run) {
    if (run->latest.step != (double)run->solver.solution.clock.step) {
        run->latest = solver_diagnostics(&run->solver);
    }
}

static bool is_due(const Run *run, int64_t interval) {
    const int64_t step = run->solver.solution.clock.step;
    return step == 0 || (interval > 0 && step % interval == 0);
}

static bool has_history_row(const Run *run) {
    const Record *record = &run->record;
    return record->history[record->history_count - 1].step ==
           (double)run->solver.solution.clock.step;
}

bool run_add_rows(Run *run, bool is_last, Error *error) {
    const OutputSettings *output = &run->input.output;
    if ((is_last || is_due(run, output->history_steps)) && !has_history_row(run)) {
        run_diagnose(run);
        if (!record_add_history(&run->record, &run->latest, error)) {
            return false;
        }
    }
    return !(is_last || is_due(run, output->probe_steps)) ||
           probe_log_add(run->probes, &run->solver.solution, error);
}

void run_drop_last_rows(Run *run) {
    const OutputSettings *output = &run->input.output;
    run->record.history_count -= has_history_row(run) && !is_due(run, output->history_steps);
    if (!is_due(run, output->probe_steps)) {
        probe_log_drop_row(run->probes, run->solver.solution.clock.step);
    }
}

bool run_retake_rows(Run *run, Error *error) {
    const int64_t step = run->solver.solution.clock.step;
    run->latest = solver_diagnostics(&run->solver);
    run->latest.residual = step > 0 ? NAN : run->latest.residual; // no step has led to these fields
    if (has_history_row(run)) {
        run->record.history[run->record.history_count - 1] = run->latest;
    }
    probe_log_drop_row(run->probes, step);
    return run_add_rows(run, false, error);
}

// Only the caller's thread has the modes that the library sets. Without a spare core, a thread for
// drafting would only add copies of the grid.
static bool open_writer(Run *run, Error *error) {
    if (!run->writer) {
        const Background background = run->is_in_memory                ? BACKGROUND_NOTHING
                                      : run->options.has_no_spare_core ? BACKGROUND_SYNCING
                                                                       : BACKGROUND_ALL;
        run->writer = writer_open(&run->record, run->solver.execution.threads, background,
                                  usable_memory() - solver_bytes(&run->input.problem), error);
    }
    return run->writer != NULL;
}

static bool submit_snapshot(Run *run, Job *job, Error *error) {
    job->is_last = run->ending || completion(&run->solver, &run->latest);
    job->norms = job->is_last && run->input.problem.exact != EXACT_NONE ? &run->norms : NULL;
    // The value size is the writer's to find out.
    const SnapshotEntry entry = {.time = run->solver.solution.clock.time};
    const bool ok =
        writer_submit(run->writer, job, error) && record_add_snapshot(&run->record, entry, error);
    run->has_norms = ok && job->norms;
    return ok;
}

bool run_submit(Run *run, JobKind kind, Error *error) {
    const double start = seconds_now(), minutes = run->input.output.checkpoint_minutes;
    if (kind == JOB_CHECKPOINT) {
        run_diagnose(run);
        run->record.probe_step = probe_log_row_before(run->probes, run->solver.solution.clock.step);
    } else if (kind == JOB_LISTS) { // they come at intervals, and before each later checkpoint
        probe_log_warn_if_moved(run->probes, &run->input.warnings);
    }
    Job job = {kind,
               {run->folder.path, &run->input, &run->exact, run->solver.solution, run->latest,
                run->input.warnings, run->record},
               run->probes,
               run->ending != ENDING_NONE};
    const bool ok = open_writer(run, error) &&
                    (kind != JOB_CHECKPOINT || probe_log_flush(run->probes, error)) &&
                    (kind == JOB_SNAPSHOT ? submit_snapshot(run, &job, error)
                                          : writer_submit(run->writer, &job, error));
    const double now = seconds_now();
    if (kind == JOB_CHECKPOINT) {
        run->next_checkpoint = minutes > 0 ? now + 60 * minutes : INFINITY;
    } else if (kind == JOB_LISTS) {
        run->listed_at = now;
    }
    run->seconds.output += now - start;
    return ok;
}

bool run_submit_description(Run *run, Error *error) {
    const bool needs_mesh = run_ends_with_snapshot(run) || run->record.snapshot_count > 0;
    return run_submit(run, JOB_INPUT, error) && (!needs_mesh || run_submit(run, JOB_MESH, error));
}

bool run_wait_for_output(Run *run, Error *error) {
    const double start = seconds_now();
    const bool ok = !run->writer || writer_wait(run->writer, error);
    run->seconds.output += seconds_now() - start;
    return ok;
}

bool run_open_probes(Run *run, int64_t interval, Error *error) {
    const Solution *solution = &run->solver.solution;
    const int64_t step = solution->clock.step;
    const bool has_row = is_due(run, interval) || is_due(run, run->input.output.probe_steps);
    return probe_log_open(run->probes, run->folder.path, step, run->record.probe_step,
                          &run->input.warnings, error) &&
           (!has_row || probe_log_add(run->probes, solution, error));
}

bool run_ends_with_snapshot(const Run *run) {
    return run->input.output.snapshots != SNAPSHOTS_NONE || run->had_end_snapshot;
}

bool run_lacks_snapshot(const Run *run) {
    const Record *record = &run->record;
    return record->snapshot_count == 0 ||
           record->snapshots[record->snapshot_count - 1].time != run->solver.solution.clock.time;
}

#include "run/run.h"

#include <inttypes.h>
#include <omp.h>
#include <stdlib.h>

#include "run/machine.h"
#include "run/output.h"
#include "run/summary.h"

// Rewriting the history and the series may take this fraction of the run's time.
static const double listing_fraction = 0.02;
// Between snapshots, the history is brought up to date this often.
static const double history_seconds = 30;

static const Clock *clock_of(const Run *run) {
    return &run->solver.solution.clock;
}

// What depends on one process's clock or signals, agreed among the ranks.
typedef struct {
    double signal, out_of_time, checkpoint, listing;
} Due;

static Due what_is_due(const Run *run, const WriterTimes *times, bool new_snapshot) {
    const double now = seconds_now(), since_listing = now - run->listed_at;
    const double listing = times->latest[JOB_LISTS];
    // Enough for what the writer has left, for the next step with its snapshot, and then for a
    // checkpoint that takes twice as long.
    const double reserve = times->backlog + run->step_seconds +
                           fmax(run->file_seconds, times->longest[JOB_SNAPSHOT]) +
                           2 * (fmax(run->file_seconds, times->longest[JOB_CHECKPOINT]) + listing) +
                           fmin(0.05 * run->options.wall_seconds, 30);
    // The first snapshots are listed at once. Thousands would make that take quadratic time.
    const bool affordable = since_listing * listing_fraction > listing;
    const bool list_snapshot = new_snapshot && (affordable || run->record.snapshot_count <= 100);
    Due due = {run->options.should_stop(run->options.context),
               now + reserve > run->options.start + run->options.wall_seconds,
               run->input.output.checkpoint && now >= run->next_checkpoint,
               list_snapshot || (affordable && since_listing > history_seconds)};
    ranks_max((double *)&due, sizeof due / sizeof(double));
    return due;
}

// The rejected attempts have overwritten the state that the last good step is compared with.
static void diagnose_after_failure(Run *run) {
    if (run->latest.step != (double)clock_of(run)->step) {
        run_diagnose(run);
        run->latest.residual = NAN;
    }
}

typedef struct {
    Run *run;
    bool ok; // false only after a failure of output; a step's own sets the ending
    Error *error;
    JobKind pending; // to be submitted before the next step, or JOB_KINDS
    bool has_new_snapshot, has_new_checkpoint;
} Loop;

static void find_next_output(Run *run) {
    run->next_output = next_output_time(&run->input.output, clock_of(run)->time,
                                        fmin(run->pause.time, run->input.problem.time.end));
}

static bool take_step(Loop *loop, Error *error) {
    Run *run = loop->run;
    const double start = seconds_now();
    if (!solver_step(&run->solver, run->next_output, error)) {
        run->seconds.stepping += seconds_now() - start;
        run->ending = ENDING_NUMERICS;
        diagnose_after_failure(run);
        return true;
    }
    const double seconds = seconds_now() - start;
    run->solver_seconds += seconds;
    run->step_seconds = fmax(run->step_seconds, seconds);
    monitor_step(&run->solver, &run->latest, &run->input.warnings);
    if (!run_add_rows(run, false, error)) {
        return false;
    }
    run->seconds.stepping += seconds_now() - start;
    loop->has_new_checkpoint = false;
    const bool is_output_time = clock_of(run)->time == run->next_output;
    if (is_output_time) {
        find_next_output(run);
    }
    loop->has_new_snapshot =
        is_output_time && !run->is_in_memory && run->input.output.snapshots == SNAPSHOTS_ALL;
    loop->pending = loop->has_new_snapshot ? JOB_SNAPSHOT : JOB_KINDS;
    return true;
}

double run_fraction_done(const Run *run) {
    const TimeControl *time = &run->input.problem.time;
    return fmax(clock_of(run)->time / time->end,
                (double)clock_of(run)->step / (double)time->max_steps);
}

// Stops the run, asks for a checkpoint, or takes a step.
static bool advance_in_folder(Loop *loop, Error *error) {
    Run *run = loop->run;
    WriterTimes times;
    if (!writer_poll(run->writer, &times, error)) {
        return false;
    }
    const Due due = what_is_due(run, &times, loop->has_new_snapshot);
    const bool checkpoints = due.checkpoint && !loop->has_new_checkpoint;
    if (due.signal || due.out_of_time) {
        run->ending = due.signal ? ENDING_SIGNAL : ENDING_WALL_TIME;
        return true;
    }
    // The lists come first, so that they never lack what the checkpoint has.
    if ((due.listing || checkpoints) && !run_submit(run, JOB_LISTS, error)) {
        return false;
    }
    if (checkpoints) {
        *loop = (Loop){run, true, error, JOB_CHECKPOINT, .has_new_checkpoint = true};
        return true;
    }
    const bool ok = take_step(loop, error);
    run->options.show_warnings(run->options.context, &run->input.warnings);
    run->options.show_progress(run->options.context, clock_of(run), run_fraction_done(run));
    return ok;
}

static bool advance(Loop *loop, Error *error) {
    Run *run = loop->run;
    const bool pauses =
        clock_of(run)->time >= run->pause.time || clock_of(run)->step >= run->pause.step;
    const Ending ending = completion(&run->solver, &run->latest);
    run->ending = !ending && pauses ? ENDING_PAUSED : ending;
    return run->ending || (run->is_in_memory ? take_step : advance_in_folder)(loop, error);
}

static void submit_pending(Loop *loop) {
    loop->ok = loop->ok &&
               (loop->pending == JOB_KINDS || run_submit(loop->run, loop->pending, loop->error));
    loop->pending = JOB_KINDS;
}

// The driver of the parallel region. It returns for output that has parallel work of its own.
static void take_steps(void *context) {
    Loop *loop = context;
    Run *run = loop->run;
    while (loop->ok && !run->ending && loop->pending == JOB_KINDS) {
        loop->ok = advance(loop, loop->error);
        if (loop->pending != JOB_KINDS && !completion(&run->solver, &run->latest) &&
            writer_takes_quick_copy(run->writer, &run->solver.solution)) {
            submit_pending(loop);
        }
    }
}

bool run_advance(Run *run, Pause pause, Error *error) {
    Loop loop = {run, true, error, JOB_KINDS};
    run->pause = pause;
    run->ending = ENDING_NONE;
    find_next_output(run);
    work_queue_drive(run->solver.queue, take_steps, &loop);
    return loop.ok && run->ending != ENDING_NUMERICS;
}

static bool step_until_ended(Run *run, Error *error) {
    const bool is_new = clock_of(run)->step == 0 && run->record.snapshot_count == 0 &&
                        run->input.output.snapshots == SNAPSHOTS_ALL;
    Loop loop = {run, true, error, is_new ? JOB_SNAPSHOT : JOB_KINDS, is_new};
    submit_pending(&loop);
    // To end in time, a run must know how long its files take.
    loop.ok = loop.ok && (isinf(run->options.wall_seconds) || run_wait_for_output(run, error));
    while (loop.ok && !run->ending) {
        work_queue_drive(run->solver.queue, take_steps, &loop);
        submit_pending(&loop);
    }
    return loop.ok;
}

static bool was_stopped(const Run *run) {
    return run->ending == ENDING_SIGNAL || run->ending == ENDING_WALL_TIME;
}

static bool leaves_checkpoint(const Run *run) {
    return run->input.output.checkpoint || was_stopped(run);
}

// The last snapshot and rows may be off the schedule. The checkpoint leaves those out, so that a
// resumed run replaces them.
static bool save_ending(Run *run, Error *error) {
    Record *record = &run->record;
    const int64_t snapshots = record->snapshot_count, rows = record->history_count;
    const bool stopped = was_stopped(run);
    run_diagnose(run);
    const bool needs_snapshot = !stopped && run_ends_with_snapshot(run) && run_lacks_snapshot(run);
    const bool ok = (stopped || run_add_rows(run, true, error)) &&
                    probe_log_flush(run->probes, error) &&
                    (!needs_snapshot || run_submit(run, JOB_SNAPSHOT, error)) &&
                    run_submit(run, JOB_LISTS, error);
    run->last_snapshot = run_lacks_snapshot(run) ? -1 : record->snapshot_count - 1;
    record->snapshot_count = snapshots;
    record->history_count = rows;
    return ok && (!leaves_checkpoint(run) || run_submit(run, JOB_CHECKPOINT, error)) &&
           run_wait_for_output(run, error) && probe_log_close(run->probes, error);
}

static void describe_ending(const Run *run, Error *error) {
    const Clock *clock = clock_of(run);
    if (run->ending == ENDING_NUMERICS && run->last_snapshot >= 0) {
        const Error cause = *error;
        error_set(error, STATUS_FAILED, "%s; the last good state is in %s/%s", cause.message,
                  run->folder.path, snapshot_name(run->last_snapshot).text);
    } else if (was_stopped(run)) {
        error_set(error, STATUS_STOPPED,
                  "stopped by %s at step %" PRId64
                  ", t = %g, with a checkpoint; continue with `machstem resume %s`",
                  run->ending == ENDING_SIGNAL ? "a signal" : "the wall time", clock->step,
                  clock->time, run->folder.path);
    }
}

bool run_to_the_end(Run *run, Error *error) {
    run->first_step = clock_of(run)->step;
    run->pause = (Pause){INFINITY, INT64_MAX};
    find_next_output(run);
    Error later;
    // The threads of set-up would spin for some milliseconds, on cores that the first files need.
    (void)omp_pause_resource_all(omp_pause_soft); // only a hint
    run->seconds.setup = seconds_now() - run->options.start - run->seconds.output;
    bool saved = step_until_ended(run, error);
    // A failure to save must not hide why the run failed.
    saved = saved && save_ending(run, run->ending == ENDING_NUMERICS ? &later : error);
    if (!saved && run->ending == ENDING_NUMERICS) {
        error_prefix(&later, "%s; then", error->message);
        *error = later;
    }
    if (!saved) {
        run_wait_for_output(run, &later); // what matters is the first failure
        probe_log_close(run->probes, &later);
        run->ending = ENDING_OUTPUT;
    }
    const bool finished = run->ending <= ENDING_STEADY;
    if (finished) { // after the checkpoint, since a resumed run has another end to judge
        monitor_end(&run->solver, run->ending == ENDING_STEADY, &run->input.warnings);
    }
    run->options.show_warnings(run->options.context, &run->input.warnings);
    if (saved && !finished) {
        describe_ending(run, error);
    }
    // An earlier checkpoint goes last, so that a kill at any moment leaves it or the summary.
    Error *next = finished ? error : &later;
    return summary_write(run, &run->input.warnings, finished ? NULL : error, next) &&
           (!saved || leaves_checkpoint(run) ||
            folder_remove(run->folder.path, checkpoint_name, next)) &&
           finished;
}

void run_free(Run *run) {
    writer_close(run->writer);
    probe_log_free(run->probes);
    folder_release(&run->folder);
    record_free(&run->record);
    solver_free(&run->solver);
    input_free(&run->input);
    input_free(&run->edited);
    free(run->summary);
}

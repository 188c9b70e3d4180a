// Running a batch's cases side by side, in their order.
#include <stdlib.h>
#include <string.h>

#include "batch/changes.h"
#include "batch/job.h"
#include "batch/results.h"
#include "run/machine.h"

// Rewriting the table may take this fraction of the time, so that its cost is never quadratic.
static const double table_fraction = 0.01;
// The least time between two tables, and the longest between two looks at the signals.
static const double table_seconds = 0.25, look_seconds = 0.1;

typedef struct {
    Batch *batch;
    Job *jobs;
    Process *processes; // one for each job
    int slots, running;
    double free_bytes;
    int64_t next;     // the first case that has not been looked at
    bool starts_more; // until a signal, the wall time or a fault
    bool has_stopped; // the running cases have been asked to
    bool is_short_of_memory;
    bool is_table_stale;
    double next_table, table_cost;
    bool has_fault;
    Error fault; // the first
} Schedule;

static void note_fault(Schedule *schedule, const Error *error) {
    schedule->fault = schedule->has_fault ? schedule->fault : *error;
    schedule->has_fault = true;
    schedule->starts_more = false;
}

static void note_ending(Schedule *schedule, int64_t index) {
    Batch *batch = schedule->batch;
    batch->ended++;
    schedule->is_table_stale = true;
    // The next case would be stopped as soon as it had started.
    schedule->starts_more &= strcmp(batch->cases[index].outcome.reason, "wall_time") != 0;
    batch->options.show_ending(batch->options.context, index);
}

// After the cases, there must be time to read their files and to write the table.
static double seconds_left(const Schedule *schedule) {
    return schedule->batch->options.deadline - seconds_now() - 2 * schedule->table_cost - 0.02;
}

static void start_case(Schedule *schedule, int slot) {
    Batch *batch = schedule->batch;
    Job *job = &schedule->jobs[slot];
    Case *own = &batch->cases[schedule->next];
    Error cause, error;
    *job = (Job){schedule->next++};
    const Readiness readiness = job_prepare(batch, job, &cause);
    if (readiness == JOB_HAS_NEW_INPUT) {
        note_fault(schedule, &cause);
    } else if (readiness == JOB_IS_READY && job_start(batch, job, fmax(seconds_left(schedule), 0),
                                                      &schedule->processes[slot], &cause)) {
        schedule->running++;
        schedule->free_bytes -= own->bytes;
        outcome_free(&own->outcome);
    } else if (readiness == JOB_IS_READY && schedule->running > 0) {
        // The system allows no more processes.
        batch->options.show_note(
            batch->options.context,
            phrase("%.200s; going on with %d jobs", cause.message, schedule->running).text);
        batch->options.jobs = schedule->running;
        schedule->next--;
    } else if (outcome_fail(&own->outcome, "system", cause.message, &error)) {
        note_ending(schedule, job->index);
    } else {
        note_fault(schedule, &error);
    }
}

static bool has_memory_for(Schedule *schedule, const Case *own) {
    const BatchOptions *options = &schedule->batch->options;
    const bool fits = schedule->running == 0 || own->bytes <= schedule->free_bytes;
    if (!fits && !schedule->is_short_of_memory) {
        options->show_note(options->context,
                           phrase("%s needs %s of memory, so fewer than %d cases run at a time",
                                  case_name(own->number).text, describe_bytes(own->bytes).text,
                                  options->jobs)
                               .text);
    }
    schedule->is_short_of_memory |= !fits;
    return fits;
}

static void heed_signal(Schedule *schedule) {
    const BatchOptions *options = &schedule->batch->options;
    if (!schedule->has_stopped && options->should_stop(options->context)) {
        schedule->has_stopped = true;
        schedule->starts_more = false;
        for (int slot = 0; slot < schedule->slots; slot++) {
            process_stop(&schedule->processes[slot]);
        }
    }
}

static void start_cases(Schedule *schedule) {
    const Batch *batch = schedule->batch;
    while (schedule->running < batch->options.jobs && schedule->next < batch->plan.count) {
        const Case *own = &batch->cases[schedule->next];
        if (own->outcome.is_final) {
            schedule->next++;
            continue;
        }
        heed_signal(schedule);
        schedule->starts_more &= seconds_left(schedule) > 0;
        if (!schedule->starts_more || !has_memory_for(schedule, own)) {
            return;
        }
        int slot = 0;
        while (schedule->processes[slot].id) {
            slot++;
        }
        start_case(schedule, slot);
    }
}

static void end_case(Schedule *schedule, int slot) {
    const Job job = schedule->jobs[slot];
    const Process process = schedule->processes[slot];
    Error error;
    schedule->running--;
    schedule->free_bytes += schedule->batch->cases[job.index].bytes;
    // The core does not wait while this case's files are read.
    if (process.status == STATUS_FINISHED) {
        start_cases(schedule);
    }
    if (job_judge(schedule->batch, &job, &process, schedule->has_stopped, &error)) {
        note_ending(schedule, job.index);
    } else {
        note_fault(schedule, &error);
    }
}

static bool write_table(Schedule *schedule, Error *error) {
    const Batch *batch = schedule->batch;
    const double start = seconds_now();
    const bool ok = results_write(batch->options.folder, batch->cases, batch->plan.count, error);
    schedule->table_cost = seconds_now() - start;
    schedule->next_table = start + fmax(table_seconds, schedule->table_cost / table_fraction);
    schedule->is_table_stale = !ok;
    return ok;
}

static bool run_cases(Schedule *schedule, Error *error) {
    const Batch *batch = schedule->batch;
    for (start_cases(schedule); schedule->running > 0; start_cases(schedule)) {
        if (schedule->is_table_stale && seconds_now() >= schedule->next_table) {
            (void)write_table(schedule, error); // the last one reports a failure that has lasted
        }
        batch->options.show_progress(batch->options.context, false, batch->ended, batch->waiting);
        int ended;
        if (!process_wait(schedule->processes, schedule->slots, look_seconds, &ended, error)) {
            return false;
        }
        heed_signal(schedule);
        if (ended >= 0) {
            end_case(schedule, ended);
        }
    }
    return true;
}

bool batch_run(Batch *batch, Error *error) {
    const int slots = batch->options.jobs;
    Schedule schedule = {
        batch, allocate(slots, sizeof(Job), error), allocate(slots, sizeof(Process), error),
        slots, .free_bytes = usable_memory(),       .starts_more = true};
    const bool ok = schedule.jobs && schedule.processes && write_table(&schedule, error) &&
                    run_cases(&schedule, error) &&
                    (batch->waiting == 0 || write_table(&schedule, error));
    free(schedule.jobs);
    free(schedule.processes);
    if (changes_input_was_edited(batch)) {
        batch->options.show_note(
            batch->options.context,
            phrase("%.200s has changed while the batch ran; every result is of "
                   "the input as it was at the start",
                   batch->options.input)
                .text);
    }
    if (ok && schedule.has_fault) {
        *error = schedule.fault;
    }
    return ok && !schedule.has_fault;
}

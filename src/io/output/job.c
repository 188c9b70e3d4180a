#include "io/output/job.h"

#include <stdlib.h>
#include <string.h>

#include "core/mesh/ranks.h"
#include "io/output/folder.h"
#include "io/output/series.h"

// Collective.
static void *duplicate(const void *items, int64_t count, size_t size, Error *error) {
    void *copy = allocate(count, size, error);
    if (!ranks_agree(copy != NULL, error)) {
        free(copy);
        return NULL;
    }
    return count > 0 ? memcpy(copy, items, count * size) : copy;
}

bool job_create(Job *job, JobKind kind, const RunState *state, Error *error) {
    const int64_t rows = kind == JOB_SNAPSHOT ? 1 : state->record->history_count;
    *job = (Job){.kind = kind,
                 .solution = *state->solution,
                 .latest = *state->latest,
                 .warnings = *state->warnings,
                 .record = {.snapshot_count = state->record->snapshot_count,
                            .history_count = rows,
                            .probe_step = state->record->probe_step}};
    job->record.history = duplicate(state->record->history, rows, sizeof(Diagnostics), error);
    return job->record.history != NULL;
}

bool job_reads_fields(JobKind kind) {
    return kind == JOB_SNAPSHOT || kind == JOB_CHECKPOINT;
}

static bool draft_snapshot(Job *job, Destination *destination, Error *error) {
    const Diagnostics *first = &job->record.history[0];
    const Snapshot snapshot = {destination->input,
                               &job->solution,
                               destination->exact,
                               {{first->least_density, 0, 0, first->least_pressure}},
                               job->norms};
    Precision precision;
    job->has_draft = snapshot_write(destination->folder, job->record.snapshot_count, &snapshot,
                                    &job->draft, &precision, error);
    const SnapshotEntry entry = {job->solution.clock.time, precision == PRECISION_SINGLE ? 4 : 8};
    return job->has_draft && record_add_snapshot(&destination->written, entry, error);
}

static bool take_snapshots(Job *job, const Destination *destination, Error *error) {
    job->record.snapshots = duplicate(destination->written.snapshots, job->record.snapshot_count,
                                      sizeof(SnapshotEntry), error);
    return job->record.snapshots != NULL;
}

bool job_draft(Job *job, Destination *destination, Error *error) {
    const Input *input = destination->input;
    const RunState state = {input, &job->warnings, &job->solution, &job->record, &job->latest};
    switch (job->kind) {
    case JOB_SNAPSHOT:
        return draft_snapshot(job, destination, error);
    case JOB_CHECKPOINT:
        job->has_draft = take_snapshots(job, destination, error) &&
                         checkpoint_write(destination->folder, &state, &job->draft, error);
        return job->has_draft;
    case JOB_MESH:
        job->has_draft = mesh_draft(destination->folder, &input->problem.grid, &job->draft, error);
        return job->has_draft;
    case JOB_LISTS:
        return take_snapshots(job, destination, error);
    default:
        return true;
    }
}

bool job_finish(Job *job, const Destination *destination, Error *error) {
    const char *folder = destination->folder;
    const Problem *problem = &destination->input->problem;
    if (job->kind == JOB_INPUT) {
        return write_string_file(folder, input_name, destination->input->resolved, error);
    }
    if (job->kind == JOB_LISTS) {
        return history_write(folder, problem, &job->solution, &job->record, error) &&
               series_write(folder, problem, &job->solution, &job->record, error);
    }
    const bool relies_on_probes = job->kind == JOB_CHECKPOINT && job->solution.clock.step > 0;
    if (relies_on_probes && !probe_log_sync(destination->probes, error)) {
        return false;
    }
    job->has_draft = false;
    return atomic_file_publish(&job->draft, error);
}

void job_free(Job *job) {
    if (job->has_draft) {
        atomic_file_discard(&job->draft);
    }
    record_free(&job->record);
}

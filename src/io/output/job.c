#include "io/output/job.h"

#include <stdlib.h>
#include <string.h>

#include "core/ranks.h"
#include "io/output/folder.h"
#include "io/output/series.h"

bool job_create(Job *job, JobKind kind, const RunState *state, Error *error) {
    const int64_t rows = kind == JOB_SNAPSHOT ? 1 : state->record->history_count;
    *job = (Job){.kind = kind,
                 .solution = *state->solution,
                 .latest = *state->latest,
                 .warnings = *state->warnings,
                 .history = allocate(rows, sizeof(Diagnostics), error),
                 .history_count = rows,
                 .snapshot_count = state->record->snapshot_count};
    if (job->history) {
        memcpy(job->history, state->record->history, rows * sizeof(Diagnostics));
    }
    return ranks_agree(job->history != NULL, error);
}

bool job_reads_fields(JobKind kind) {
    return kind == JOB_SNAPSHOT || kind == JOB_CHECKPOINT;
}

static Record record_of(const Job *job, const Destination *destination) {
    return (Record){destination->written.snapshots, job->history, job->snapshot_count,
                    job->history_count};
}

static bool draft_snapshot(Job *job, Destination *destination, Error *error) {
    const Diagnostics *first = &job->history[0];
    const Snapshot snapshot = {destination->input,
                               &job->solution,
                               destination->exact,
                               {{first->least_density, 0, 0, first->least_pressure}},
                               job->norms};
    Precision precision;
    job->is_drafted = snapshot_write(destination->folder, job->snapshot_count, &snapshot,
                                     &job->draft, &precision, error);
    const SnapshotEntry entry = {job->solution.clock.time, precision == PRECISION_SINGLE ? 4 : 8};
    return job->is_drafted && record_add_snapshot(&destination->written, entry, error);
}

bool job_draft(Job *job, Destination *destination, Error *error) {
    if (job->kind == JOB_SNAPSHOT) {
        return draft_snapshot(job, destination, error);
    }
    const Record record = record_of(job, destination);
    const RunState state = {destination->input, &job->warnings, &job->solution, &record,
                            &job->latest};
    job->is_drafted = checkpoint_write(destination->folder, &state, &job->draft, error);
    return job->is_drafted;
}

bool job_finish(Job *job, Destination *destination, Error *error) {
    const char *folder = destination->folder;
    const Problem *problem = &destination->input->problem;
    if (job->kind == JOB_INPUT) {
        return write_string_file(folder, input_name, destination->input->resolved, error);
    }
    if (job->kind == JOB_MESH) {
        return mesh_write(folder, &problem->grid, error);
    }
    if (job->kind == JOB_LISTS) {
        const Record record = record_of(job, destination);
        return history_write(folder, problem, &record, error) &&
               series_write(folder, problem, job->solution.has_solid, &record, error);
    }
    if (!job->is_drafted && !job_draft(job, destination, error)) {
        return false;
    }
    job->is_drafted = false;
    return atomic_file_publish(&job->draft, error);
}

void job_free(Job *job) {
    if (job->is_drafted) {
        atomic_file_discard(&job->draft);
    }
    free(job->history);
}

#include "io/output/job.h"

#include <stdlib.h>
#include <string.h>

#include "core/mesh/ranks.h"
#include "io/output/folder.h"
#include "io/output/viewer/mesh_file.h"
#include "io/output/viewer/xdmf.h"

// Collective.
static void *duplicate(const void *items, int64_t count, size_t size, Error *error) {
    void *copy = allocate(count, size, error);
    if (!ranks_agree(copy != NULL, error)) {
        free(copy);
        return NULL;
    }
    return count > 0 ? memcpy(copy, items, count * size) : copy;
}

bool job_copy_record(Job *job, Error *error) {
    Record *record = &job->state.record;
    record->snapshots = NULL;
    record->history_count = job->kind == JOB_SNAPSHOT ? 1 : record->history_count;
    record->history = duplicate(record->history, record->history_count, sizeof(Diagnostics), error);
    return record->history != NULL;
}

static bool draft_snapshot(Job *job, Written *written, Error *error) {
    Precision precision;
    job->has_draft = snapshot_write(&job->state, !written->series.coming.lacks_time_axis,
                                    job->norms, &job->draft, &precision, error);
    const SnapshotEntry entry = {job->state.solution.clock.time,
                                 precision == PRECISION_SINGLE ? 4 : 8};
    return job->has_draft && record_add_snapshot(&written->record, entry, error);
}

static bool draft_mesh(Job *job, Series *series, Error *error) {
    if (!series_survey(series, &job->state, error)) {
        return false;
    }
    if (job->state.input->is_resumed && mesh_recall(job->state.folder, series)) {
        return true;
    }
    job->has_draft = mesh_draft(&job->state, series, &job->draft, error);
    return job->has_draft;
}

static bool take_snapshots(Record *record, const Record *written, Error *error) {
    record->snapshots =
        duplicate(written->snapshots, record->snapshot_count, sizeof(SnapshotEntry), error);
    return record->snapshots != NULL;
}

bool job_draft(Job *job, Written *written, Error *error) {
    RunState *state = &job->state;
    switch (job->kind) {
    case JOB_SNAPSHOT:
        return draft_snapshot(job, written, error);
    case JOB_CHECKPOINT:
        job->has_draft = take_snapshots(&state->record, &written->record, error) &&
                         checkpoint_write(state, &job->draft, error);
        return job->has_draft;
    case JOB_MESH:
        return draft_mesh(job, &written->series, error);
    case JOB_LISTS:
        return take_snapshots(&state->record, &written->record, error);
    default:
        return true;
    }
}

bool job_finish(Job *job, const Series *series, Error *error) {
    const RunState *state = &job->state;
    if (job->kind == JOB_INPUT) {
        return write_string_file(state->folder, input_name, state->input->resolved, error);
    }
    if (job->kind == JOB_LISTS) {
        return history_write(state, error) && xdmf_write(state, series, error);
    }
    const bool relies_on_probes = job->kind == JOB_CHECKPOINT && state->solution.clock.step > 0;
    if (relies_on_probes && !probe_log_sync(job->probes, error)) {
        return false;
    }
    const bool has_draft = job->has_draft;
    job->has_draft = false;
    return !has_draft || atomic_file_publish(&job->draft, error);
}

void job_free(Job *job) {
    if (job->has_draft) {
        atomic_file_discard(&job->draft);
    }
    record_free(&job->state.record);
}

void written_free(Written *written) {
    record_free(&written->record);
    series_free(&written->series);
}

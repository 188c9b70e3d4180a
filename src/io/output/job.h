// A piece of a run's output, with all that it needs of the moment at which it was asked for.
#pragma once

#include "io/output/checkpoint.h"
#include "io/output/probe_log.h"
#include "io/output/snapshot.h"

// The lists are the history and the series.
typedef enum { JOB_SNAPSHOT, JOB_CHECKPOINT, JOB_LISTS, JOB_INPUT, JOB_MESH, JOB_KINDS } JobKind;

typedef struct {
    JobKind kind;
    RunState state;
    const ProbeLog *probes;
    bool is_last; // no step follows, so nothing is gained by a copy of the fields
    Norms *norms; // as for snapshot_write; only if it is the last
    bool has_draft;
    AtomicFile draft;
} Job;

// Gives the job a record of its own in place of the run's. A snapshot needs only the first row, and
// the snapshots come with the drafting. Call job_free whatever happens.
bool job_copy_record(Job *job, Error *error);
// Does all that needs the fields, HDF5 or the snapshots `written`, which have the value sizes that
// they turned out to need. Both are collective.
bool job_draft(Job *job, Record *written, Error *error);
// Does the rest, which is mostly waiting for the disk: text files, syncing and naming.
bool job_finish(Job *job, Error *error);
// Also removes a draft that was not finished.
void job_free(Job *job);

// A piece of a run's output, with all that it needs of the moment at which it was asked for.
#pragma once

#include "io/output/checkpoint.h"
#include "io/output/probe_log.h"
#include "io/output/snapshot.h"
#include "io/output/viewer/series.h"

// The lists are the history and the XDMF files. The mesh must come before them and snapshots.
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

// What the jobs so far have found out. Start with a zeroed one.
typedef struct {
    Record record; // the snapshots only, with the value sizes that they turned out to need
    Series series; // only the mesh's job changes it
} Written;

void written_free(Written *written);

// Gives the job a record of its own in place of the run's. A snapshot needs only the first row, and
// the snapshots come with the drafting. Call job_free whatever happens.
bool job_copy_record(Job *job, Error *error);
// Does all that needs the fields, HDF5 or the written snapshots. Both are collective.
bool job_draft(Job *job, Written *written, Error *error);
// Does the rest, which is mostly waiting for the disk: text files, syncing and naming.
bool job_finish(Job *job, const Series *series, Error *error);
// Also removes a draft that was not finished.
void job_free(Job *job);

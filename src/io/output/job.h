// A piece of a run's output, with all that it needs of the moment at which it was asked for.
#pragma once

#include "io/output/checkpoint.h"
#include "io/output/probe_log.h"
#include "io/output/snapshot.h"

// The lists are the history and the series.
typedef enum { JOB_SNAPSHOT, JOB_CHECKPOINT, JOB_LISTS, JOB_INPUT, JOB_MESH, JOB_KINDS } JobKind;

// What all of a run's jobs share.
typedef struct {
    const char *folder;
    const Input *input;
    const Exact *exact;
    const ProbeLog *probes; // NULL without any
    Record written; // the snapshots only, each with the value size that it turned out to need
} Destination;

typedef struct {
    JobKind kind;
    Solution solution;
    Diagnostics latest;
    Warnings warnings;
    // Its own copy. A snapshot needs only the first row, and the snapshots come with the drafting.
    Record record;
    Norms *norms; // as in a Snapshot
    bool has_draft;
    AtomicFile draft;
} Job;

// A snapshot's index is the number of those in the record. Call job_free whatever happens.
bool job_create(Job *job, JobKind kind, const RunState *state, Error *error);
bool job_reads_fields(JobKind kind);
// Does all that needs the fields, HDF5 or the snapshots written. Both are collective.
bool job_draft(Job *job, Destination *destination, Error *error);
// Does the rest, which is mostly waiting for the disk: text files, syncing and naming.
bool job_finish(Job *job, const Destination *destination, Error *error);
// Also removes a draft that was not finished.
void job_free(Job *job);

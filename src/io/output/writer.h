// Does a run's output in two threads of its own: one drafts files while the other syncs earlier
// ones. Files get their names in the order in which they were asked for, and after a failure none
// does, so the folder is always as it would be at some moment of a run without those threads. Over
// MPI there are none, and every function is collective.
#pragma once

#include "io/output/job.h"

typedef struct Writer Writer;

// The work that goes to threads of its own. The caller does the rest.
typedef enum { BACKGROUND_NOTHING, BACKGROUND_SYNCING, BACKGROUND_ALL } Background;

// `record` and `threads` are the run's, and `spare_bytes` is what its solver leaves of the memory.
// From here to writer_close, nothing else may use HDF5 unless the writer has been waited for. NULL
// on failure.
Writer *writer_open(const Record *record, int threads, Background background, double spare_bytes,
                    Error *error);
// Waits for what is left. It accepts NULL.
void writer_close(Writer *writer);

// Returns once the run's state may change. Each of these three fails if any job so far has.
bool writer_submit(Writer *writer, const Job *job, Error *error);
bool writer_wait(Writer *writer, Error *error);

// Whether a job that is not the last costs the caller only a serial copy of the fields.
bool writer_takes_quick_copy(const Writer *writer, const Solution *solution);

// In seconds.
typedef struct {
    double longest[JOB_KINDS], latest[JOB_KINDS];
    double backlog; // if each job that is left takes as long as the longest of its kind
} WriterTimes;

bool writer_poll(Writer *writer, WriterTimes *times, Error *error);

// One attempt at a case: making its folder ready, starting its process, and judging how that ended.
#pragma once

#include "batch/batch.h"
#include "batch/process.h"

typedef struct {
    int64_t index; // of the case
    bool resumes;
    // The initial file, which the process reads for itself. The path is empty if there is none.
    char initial_file[PATH_MAX];
    uint64_t initial_stamp;
} Job;

typedef enum {
    JOB_IS_READY,
    JOB_HAS_FAILED,   // which concerns this case alone
    JOB_HAS_NEW_INPUT // a file that the input names has changed
} Readiness;

// Unless the job is ready, `error` says why.
Readiness job_prepare(Batch *batch, Job *job, Error *error);
bool job_start(const Batch *batch, const Job *job, double seconds_left, Process *process,
               Error *error);
// Sets the case's outcome. A process that the batch `has_stopped` may end without a summary.
bool job_judge(Batch *batch, const Job *job, const Process *process, bool has_stopped,
               Error *error);

// The threads that take the steps.
//
// An OpenMP region ends at a barrier, where every thread spins until the last arrives, even one
// that the system has set aside for another program. Here the caller waits only for the tasks in
// hand, and a thread with nothing to do offers its core.
#pragma once

#include <stdint.h>

#include "core/error.h"

typedef struct WorkQueue WorkQueue;

// `member` is 0 for the calling thread. Every member flushes subnormal numbers meanwhile.
typedef void QueueTask(void *context, int64_t index, int member);

// The members lie where OpenMP would put its threads. NULL on failure.
WorkQueue *work_queue_create(int members, Error *error);
void work_queue_free(WorkQueue *queue);
int work_queue_threads(const WorkQueue *queue);

// Member m starts on the tasks from ends[m - 1], or 0, up to ends[m]. Then it helps the others.
void work_queue_run(WorkQueue *queue, const int64_t *ends, QueueTask *task, void *context);
// The same, with equal shares of `count` tasks.
void work_queue_run_evenly(WorkQueue *queue, int64_t count, QueueTask *task, void *context);

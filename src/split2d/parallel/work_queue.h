// Shares tasks among OpenMP's threads.
//
// A parallel region ends at a barrier, where every thread spins until the last arrives, even one
// that the system has descheduled for another program. So one region holds many steps. Within it
// the caller waits only for the tasks in hand, and an idle thread yields its core.
#pragma once

#include <stdint.h>

#include "core/error.h"

typedef struct WorkQueue WorkQueue;

// `thread` is 0 for the caller. Every thread flushes subnormal numbers during a task.
typedef void QueueTask(void *context, int64_t index, int thread);

// It has a share of the tasks for each of `threads`. The caller frees it. NULL on failure.
WorkQueue *work_queue_create(int threads, Error *error);

// Calls `driver` in thread 0 of a parallel region, whose other threads take the tasks that it runs.
// A smaller team takes all shares too. Any region that the driver opens is nested, and so serial.
void work_queue_drive(WorkQueue *queue, void (*driver)(void *context), void *context);

// Thread t starts on the tasks from ends[t - 1], or 0, up to ends[t], and then helps the others. If
// `ends` is NULL, the tasks are light, and the shares equal. Outside a driver it opens a region of
// its own, unless the tasks are light and few.
void work_queue_run(WorkQueue *queue, int64_t count, const int64_t *ends, QueueTask *task,
                    void *context);

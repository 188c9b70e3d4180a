// The threads that take the steps.
//
// An OpenMP region ends at a barrier, where every thread spins until the last arrives, even one
// that the system has set aside for another program. Here the caller waits only for the tasks in
// hand, and a thread with nothing to do offers its core.
#pragma once

#include <stdint.h>

#include "core/error.h"

typedef struct Crew Crew;

// `member` is 0 for the calling thread. Every member flushes subnormal numbers meanwhile.
typedef void CrewTask(void *context, int64_t index, int member);

// The members lie where OpenMP would put its threads. NULL on failure.
Crew *crew_create(int members, Error *error);
void crew_free(Crew *crew);
int crew_size(const Crew *crew);

// Member m starts on the tasks from ends[m - 1], or 0, up to ends[m]. Then it helps the others.
void crew_run(Crew *crew, const int64_t *ends, CrewTask *task, void *context);
// The same, with equal shares of `count` tasks.
void crew_run_evenly(Crew *crew, int64_t count, CrewTask *task, void *context);

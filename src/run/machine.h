// What this process may use of the machine. The answers about cores and memory are collective.
#pragma once

#include "core/problem.h"

double seconds_now(void);
// Those of its affinity mask and its container's quota, shared with any other ranks on them.
int usable_cores(void);
int default_threads(void);

enum { MAX_THREADS = 1024 };
// Within that and OMP_THREAD_LIMIT.
int limit_threads(int threads);
// In bytes, for this rank.
double usable_memory(void);
Phrase cpu_name(void);
Phrase describe_bytes(double bytes);

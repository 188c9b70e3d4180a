// The CPU's own counts of what the calling thread does, where the system grants them.
#pragma once

#include <stdbool.h>

typedef enum {
    COUNTER_CYCLES,
    COUNTER_INSTRUCTIONS,
    COUNTER_CACHE_MISSES, // of the last level
    COUNTER_BRANCH_MISSES,
    COUNTER_NANOSECONDS, // the kernel's own clock, which it has even where the CPU's are hidden
    COUNTER_COUNT
} Counter;

typedef struct {
    int descriptors[COUNTER_COUNT]; // negative for one that is not granted
} Counters;

// NaN where a counter is not granted.
typedef struct {
    double of[COUNTER_COUNT];
} Counts;

const char *counter_name(Counter counter);

// They count from now on.
Counters counters_open(void);
Counts counters_read(const Counters *counters);
void counters_close(Counters *counters);

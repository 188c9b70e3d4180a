#include "workbench/counters.h"

#include <math.h>
#include <stdint.h>
#include <unistd.h>

#if __has_include(<linux/perf_event.h>)
#include <linux/perf_event.h>
#include <sys/syscall.h>

static int open_counter(Counter counter) {
    static const uint64_t events[COUNTER_COUNT] = {
        PERF_COUNT_HW_CPU_CYCLES, PERF_COUNT_HW_INSTRUCTIONS, PERF_COUNT_HW_CACHE_MISSES,
        PERF_COUNT_HW_BRANCH_MISSES, PERF_COUNT_SW_TASK_CLOCK};
    // Most systems grant an ordinary user no counts from within the kernel.
    struct perf_event_attr event = {
        .type = counter == COUNTER_NANOSECONDS ? PERF_TYPE_SOFTWARE : PERF_TYPE_HARDWARE,
        .size = sizeof event,
        .config = events[counter],
        .read_format = PERF_FORMAT_TOTAL_TIME_ENABLED | PERF_FORMAT_TOTAL_TIME_RUNNING,
        .exclude_kernel = 1,
        .exclude_hv = 1};
    return (int)syscall(SYS_perf_event_open, &event, 0, -1, -1, PERF_FLAG_FD_CLOEXEC);
}
#else
static int open_counter(Counter counter) {
    (void)counter;
    return -1;
}
#endif

const char *counter_name(Counter counter) {
    static const char *const names[COUNTER_COUNT] = {"cycles", "instructions", "cache_misses",
                                                     "branch_misses", "cpu_nanoseconds"};
    return names[counter];
}

Counters counters_open(void) {
    Counters counters;
    for (Counter counter = 0; counter < COUNTER_COUNT; counter++) {
        counters.descriptors[counter] = open_counter(counter);
    }
    return counters;
}

// Where the counters take turns on the CPU, each is scaled up from the time that it ran.
static double read_counter(int descriptor) {
    struct {
        uint64_t count, enabled, running;
    } reading;
    if (descriptor < 0 || read(descriptor, &reading, sizeof reading) != sizeof reading ||
        reading.running == 0) {
        return NAN;
    }
    return (double)reading.count * (double)reading.enabled / (double)reading.running;
}

Counts counters_read(const Counters *counters) {
    Counts counts;
    for (Counter counter = 0; counter < COUNTER_COUNT; counter++) {
        counts.of[counter] = read_counter(counters->descriptors[counter]);
    }
    return counts;
}

void counters_close(Counters *counters) {
    for (Counter counter = 0; counter < COUNTER_COUNT; counter++) {
        if (counters->descriptors[counter] >= 0) {
            (void)close(counters->descriptors[counter]); // nothing was written to it
        }
        counters->descriptors[counter] = -1;
    }
}

// Operation counts, the CPU's counters and memory traffic.
#include <criterion/criterion.h>
#include <time.h>

#include "support/flows.h"
#include "workbench/counters.h"
#include "workbench/operations.h"
#include "workbench/traffic.h"

typedef struct {
    Operation operation;
    int64_t repeats;
    double values;
} Chains;

static void run_chains(void *context) {
    Chains *chains = context;
    chains->values = engine_for(SIMD_AVX2, EQUATIONS_EULER, PRECISION_DOUBLE)
                         ->repeat_operation(chains->operation, chains->repeats);
}

// The difference of two runs leaves out the work before and after their loop.
Test(operations, counts_each_kind_in_a_known_loop) {
    if (!simd_is_supported(SIMD_AVX2)) {
        cr_skip_test("this CPU lacks AVX2");
    }
    for (Operation operation = 0; operation < OPERATION_COUNT; operation++) {
        Chains few = {operation, 10}, many = {operation, 30};
        const Operations before = count_operations(run_chains, &few),
                         after = count_operations(run_chains, &many);
        const double vectors = (many.values - few.values) / 4;
        cr_expect_eq(after.of[operation] - before.of[operation], vectors);
        cr_expect_eq(after.of[OPERATION_DIVIDE] > 0, operation == OPERATION_DIVIDE);
    }
}

static double thread_nanoseconds(void) {
    struct timespec now;
    cr_assert_eq(clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now), 0);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

// A system may grant all counters, only its own clock, or none.
Test(counters, rise_with_work_or_are_nan) {
    Counters counters = counters_open();
    const Counts before = counters_read(&counters);
    const double start = thread_nanoseconds();
    while (thread_nanoseconds() < start + 1e7) {
    }
    const Counts after = counters_read(&counters);
    for (Counter counter = 0; counter < COUNTER_COUNT; counter++) {
        cr_expect(counters.descriptors[counter] >= 0 || isnan(after.of[counter]), "%s",
                  counter_name(counter));
        cr_expect_not(after.of[counter] < before.of[counter], "%s", counter_name(counter));
    }
    cr_expect(counters.descriptors[COUNTER_NANOSECONDS] < 0 ||
              after.of[COUNTER_NANOSECONDS] - before.of[COUNTER_NANOSECONDS] > 5e6);
    counters_close(&counters);
    cr_expect(isnan(counters_read(&counters).of[COUNTER_NANOSECONDS]));
}

// Three bands of 128 rows meet twice, and each reads 4 rows of the other there.
Test(traffic, counts_halos_and_the_reads_of_ordinary_stores) {
    const double read = 32 * (384 + 4 * 4) / 384.0;
    for (int streams = 0; streams < 2; streams++) {
        Flow *flow = flow_with(((Execution){.threads = 1, .cache_bytes = streams ? 1 : INFINITY}),
                               STILL_GAS "grid.nx=200; grid.ny=384");
        cr_expect_float_eq(bytes_per_update(&flow->solver), read + (streams ? 32 : 64), 1e-12);
        flow_free(flow);
    }
}

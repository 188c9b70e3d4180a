// The sweeps flush subnormal numbers, and leave every thread's mode as they found it.
#include <float.h>
#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "split2d/parallel/float_mode.h"
#include "support/flows.h"
#include "unit/core/checks.h"

#if defined(__x86_64__) || defined(__aarch64__)

static bool is_flushing(void) {
    volatile double least = DBL_MIN;
    volatile double half = least / 2;
    return half == 0;
}

static int flushing_threads(int threads) {
    int count = 0;
#pragma omp parallel num_threads(threads) reduction(+ : count)
    count += is_flushing();
    return count;
}

Test(float_mode, modes_are_restored_in_turn) {
    cr_assert_not(is_flushing());
    const uint64_t outer = flush_subnormals(), inner = flush_subnormals();
    restore_float_mode(inner);
    const bool still_flushes = is_flushing();
    restore_float_mode(outer);
    cr_assert(still_flushes);
    cr_assert_not(is_flushing());
}

static void count_flushing(void *count, int64_t index, int thread) {
    (void)index, (void)thread;
    atomic_fetch_add((atomic_int *)count, is_flushing());
}

Test(float_mode, every_task_flushes) {
    Error error;
    WorkQueue *queue = work_queue_create(3, &error);
    atomic_int count = 0;
    work_queue_run(queue, 3000, NULL, count_flushing, &count);
    cr_assert_eq(atomic_load(&count), 3000);
    cr_assert_eq(flushing_threads(3), 0);
    free(queue);
}

Test(float_mode, steps_leave_no_thread_of_openmp_flushing) {
    Flow *flow = flow_with((Execution){.threads = 3},
                           STILL_GAS "grid.nx=100; grid.ny=100; state.gas.density=1 + x");
    flow_steps(flow, 3);
    cr_assert_eq(flushing_threads(3), 0);
    flow_free(flow);
}

#endif

#include "split2d/parallel/work_queue.h"

#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "split2d/parallel/float_mode.h"

// An idle thread polls for work, yields its core now and then, and after so many yields sleeps.
enum { POLLS_BETWEEN_YIELDS = 2048, YIELDS_BEFORE_SLEEP = 100 };

// On a shared machine a region's barrier can cost a time slice, which few light tasks do not repay.
enum { MANY_TASKS = 512 };

// The first task left, and above it their end. Whoever changes this has claimed a task.
typedef struct {
    _Alignas(64) _Atomic uint64_t tasks;
} Share;

// What threads write has its own cache line.
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding)
struct WorkQueue {
    int threads;
    int64_t polls_before_sleep;
    pthread_mutex_t lock; // OpenMP has no condition variable to sleep on
    pthread_cond_t woken;

    // These two are read only with a task in hand, and then the caller cannot be changing them.
    _Alignas(64) QueueTask *task;
    void *context;
    _Atomic uint64_t round;
    atomic_int sleepers;
    atomic_bool is_driven;
    _Alignas(64) _Atomic int64_t unfinished;
    Share shares[];
};

// OpenMP has no function that tells its wait policy.
static int64_t polls_before_sleep(void) {
    const char *policy = getenv("OMP_WAIT_POLICY");
    return policy && strcasestr(policy, "passive") ? 1
           : policy && strcasestr(policy, "active")
               ? INT64_MAX
               : (int64_t)POLLS_BETWEEN_YIELDS * YIELDS_BEFORE_SLEEP;
}

WorkQueue *work_queue_create(int threads, Error *error) {
    WorkQueue *queue = allocate(1, sizeof *queue + threads * sizeof(Share), error);
    if (queue) {
        queue->threads = threads;
        queue->polls_before_sleep = polls_before_sleep();
        queue->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
        queue->woken = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    }
    return queue;
}

// A thread takes its own tasks from the front and another's from the back, so that most stay with
// the core whose cache holds them.
static bool claim(Share *share, bool from_front, int64_t *index) {
    uint64_t seen = atomic_load(&share->tasks);
    while ((uint32_t)seen < seen >> 32) {
        *index = from_front ? (uint32_t)seen : (int64_t)(seen >> 32) - 1;
        if (atomic_compare_exchange_weak(&share->tasks, &seen,
                                         from_front ? seen + 1 : seen - (UINT64_C(1) << 32))) {
            return true;
        }
    }
    return false;
}

static void work(WorkQueue *queue, int thread) {
    const uint64_t mode = flush_subnormals();
    int64_t done = 0;
    for (int turn = 0; turn < queue->threads; turn++) {
        Share *share = &queue->shares[(thread + turn) % queue->threads];
        for (int64_t index; claim(share, turn == 0, &index); done++) {
            queue->task(queue->context, index, thread);
        }
    }
    atomic_fetch_sub(&queue->unfinished, done);
    restore_float_mode(mode);
}

static void wait_a_moment(int64_t polls) {
    if (polls % POLLS_BETWEEN_YIELDS == 0) {
        sched_yield();
    }
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
}

// These calls on a valid mutex and condition cannot fail.
static void sleep_through(WorkQueue *queue, uint64_t round) {
    pthread_mutex_lock(&queue->lock);
    atomic_fetch_add(&queue->sleepers, 1);
    while (atomic_load(&queue->round) == round) {
        pthread_cond_wait(&queue->woken, &queue->lock);
    }
    atomic_fetch_sub(&queue->sleepers, 1);
    pthread_mutex_unlock(&queue->lock);
}

static void start_round(WorkQueue *queue) {
    atomic_fetch_add(&queue->round, 1);
    if (atomic_load(&queue->sleepers) > 0) {
        pthread_mutex_lock(&queue->lock);
        pthread_cond_broadcast(&queue->woken);
        pthread_mutex_unlock(&queue->lock);
    }
}

static void serve(WorkQueue *queue, int thread) {
    for (uint64_t round; round = atomic_load(&queue->round), atomic_load(&queue->is_driven);) {
        work(queue, thread);
        for (int64_t polls = 1; atomic_load(&queue->round) == round; polls++) {
            wait_a_moment(polls);
            if (polls > queue->polls_before_sleep) {
                sleep_through(queue, round);
            }
        }
    }
}

void work_queue_drive(WorkQueue *queue, void (*driver)(void *context), void *context) {
    if (queue->threads == 1 || atomic_load(&queue->is_driven)) {
        driver(context);
        return;
    }
    atomic_store(&queue->is_driven, true);
#pragma omp parallel num_threads(queue->threads)
    if (omp_get_thread_num() == 0) {
        driver(context);
        atomic_store(&queue->is_driven, false);
        start_round(queue);
    } else {
        serve(queue, omp_get_thread_num());
    }
}

static void finish_tasks(void *context) {
    WorkQueue *queue = context;
    work(queue, 0);
    for (int64_t polls = 1; atomic_load(&queue->unfinished) > 0; polls++) {
        wait_a_moment(polls);
    }
}

void work_queue_run(WorkQueue *queue, int64_t count, const int64_t *ends, QueueTask *task,
                    void *context) {
    const int threads = queue->threads;
    queue->task = task;
    queue->context = context;
    atomic_store(&queue->unfinished, count);
    for (int64_t thread = 0, first = 0; thread < threads; thread++) {
        const int64_t end = ends ? ends[thread] : (count * (thread + 1) + threads - 1) / threads;
        atomic_store_explicit(&queue->shares[thread].tasks, (uint64_t)end << 32 | (uint64_t)first,
                              memory_order_release);
        first = end;
    }
    if (count > 1 && (ends || count >= MANY_TASKS || atomic_load(&queue->is_driven))) {
        start_round(queue);
        work_queue_drive(queue, finish_tasks, queue);
    } else {
        finish_tasks(queue);
    }
}

#include "split2d/parallel/work_queue.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "split2d/parallel/float_mode.h"

// An idle member looks for work, offers its core, and after so many offers sleeps.
enum { LOOKS_BETWEEN_OFFERS = 2048, OFFERS_BEFORE_SLEEP = 100 };

// Kernels keep their lines on the stack.
enum { STACK_BYTES = 8 << 20 };

typedef struct {
    // The first task left, and above it their end. Whoever changes this has claimed a task.
    _Alignas(64) _Atomic uint64_t tasks;
    _Alignas(64) WorkQueue *queue;
    pthread_t thread;
    int failure; // of its start
} Member;

struct WorkQueue {
    int count;
    pthread_mutex_t lock;
    pthread_cond_t woken;
    // These two are read only with a task in hand, and then the caller cannot be changing them.
    _Alignas(64) QueueTask *task;
    void *context;
    _Atomic uint64_t round;
    atomic_int sleepers;
    atomic_bool dismissed;
    _Alignas(64) _Atomic int64_t unfinished;
    Member members[];
};

// A member takes its own tasks from the front and another's from the back, so that most stay with
// the core whose cache holds them.
static bool claim(Member *owner, bool from_front, int64_t *index) {
    uint64_t seen = atomic_load(&owner->tasks);
    while ((uint32_t)seen < seen >> 32) {
        *index = from_front ? (uint32_t)seen : (int64_t)(seen >> 32) - 1;
        if (atomic_compare_exchange_weak(&owner->tasks, &seen,
                                         from_front ? seen + 1 : seen - (UINT64_C(1) << 32))) {
            return true;
        }
    }
    return false;
}

static void work(WorkQueue *queue, int member) {
    int64_t done = 0;
    for (int turn = 0; turn < queue->count; turn++) {
        for (int64_t index;
             claim(&queue->members[(member + turn) % queue->count], turn == 0, &index); done++) {
            queue->task(queue->context, index, member);
        }
    }
    atomic_fetch_sub(&queue->unfinished, done);
}

static void wait_a_moment(int64_t looks) {
    if (looks % LOOKS_BETWEEN_OFFERS == 0) {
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

static void *serve(void *context) {
    const Member *member = context;
    WorkQueue *queue = member->queue;
    flush_subnormals();
    sleep_through(queue, 0);
    for (uint64_t round; round = atomic_load(&queue->round), !atomic_load(&queue->dismissed);) {
        work(queue, (int)(member - queue->members));
        for (int64_t looks = 1; atomic_load(&queue->round) == round; looks++) {
            wait_a_moment(looks);
            if (looks > (int64_t)LOOKS_BETWEEN_OFFERS * OFFERS_BEFORE_SLEEP) {
                sleep_through(queue, round);
            }
        }
    }
    return NULL;
}

static int start_member(Member *member) {
    pthread_attr_t attributes;
    int failure = pthread_attr_init(&attributes);
    if (!failure) {
        failure = pthread_attr_setstacksize(&attributes, STACK_BYTES);
        failure = failure ? failure : pthread_create(&member->thread, &attributes, serve, member);
        pthread_attr_destroy(&attributes);
    }
    return failure;
}

WorkQueue *work_queue_create(int members, Error *error) {
    WorkQueue *queue = allocate(1, sizeof *queue + members * sizeof(Member), error);
    if (!queue) {
        return NULL;
    }
    queue->count = members;
    queue->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    queue->woken = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    // A new thread inherits the cores of the one that starts it.
#pragma omp parallel for schedule(static, 1) num_threads(members)
    for (int member = 0; member < members; member++) {
        queue->members[member].queue = queue;
        queue->members[member].failure = member > 0 ? start_member(&queue->members[member]) : 0;
    }
    for (int member = 1; member < members; member++) {
        if (queue->members[member].failure) {
            error_set(error, STATUS_FAILED, "cannot start %d threads: %s", members,
                      strerror(queue->members[member].failure));
            work_queue_free(queue);
            return NULL;
        }
    }
    return queue;
}

void work_queue_free(WorkQueue *queue) {
    if (!queue) {
        return;
    }
    atomic_store(&queue->dismissed, true);
    start_round(queue);
    for (int member = 1; member < queue->count; member++) {
        if (!queue->members[member].failure) {
            pthread_join(queue->members[member].thread, NULL);
        }
    }
    free(queue);
}

int work_queue_threads(const WorkQueue *queue) {
    return queue->count;
}

static void run(WorkQueue *queue, const int64_t *ends, int64_t count, QueueTask *task,
                void *context) {
    queue->task = task;
    queue->context = context;
    atomic_store(&queue->unfinished, count);
    for (int64_t member = 0, first = 0; member < queue->count; member++) {
        const int64_t end =
            ends ? ends[member] : (count * (member + 1) + queue->count - 1) / queue->count;
        atomic_store_explicit(&queue->members[member].tasks, (uint64_t)end << 32 | (uint64_t)first,
                              memory_order_release);
        first = end;
    }
    if (count > 1) {
        start_round(queue);
    }
    const uint64_t mode = flush_subnormals();
    work(queue, 0);
    restore_float_mode(mode);
    for (int64_t looks = 1; atomic_load(&queue->unfinished) > 0; looks++) {
        wait_a_moment(looks);
    }
}

void work_queue_run(WorkQueue *queue, const int64_t *ends, QueueTask *task, void *context) {
    run(queue, ends, ends[queue->count - 1], task, context);
}

void work_queue_run_evenly(WorkQueue *queue, int64_t count, QueueTask *task, void *context) {
    run(queue, NULL, count, task, context);
}

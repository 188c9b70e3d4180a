#include "split2d/parallel/work_queue.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "split2d/dispatch.h"

// An idle member looks for work, offers its core, and after so many offers sleeps.
enum { LOOKS_BETWEEN_OFFERS = 2048, OFFERS_BEFORE_SLEEP = 100 };

// Kernels keep their lines on the stack.
enum { STACK_BYTES = 8 << 20 };

typedef struct {
    // The first task left, and above it their end. Whoever changes this has claimed a task.
    _Alignas(64) _Atomic uint64_t tasks;
    _Alignas(64) Crew *crew;
    pthread_t thread;
    int failure; // of its start
} Member;

struct Crew {
    int count;
    pthread_mutex_t lock;
    pthread_cond_t woken;
    // These two are read only with a task in hand, and then the caller cannot be changing them.
    _Alignas(64) CrewTask *task;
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

static void work(Crew *crew, int member) {
    int64_t done = 0;
    for (int turn = 0; turn < crew->count; turn++) {
        for (int64_t index; claim(&crew->members[(member + turn) % crew->count], turn == 0, &index);
             done++) {
            crew->task(crew->context, index, member);
        }
    }
    atomic_fetch_sub(&crew->unfinished, done);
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
static void sleep_through(Crew *crew, uint64_t round) {
    pthread_mutex_lock(&crew->lock);
    atomic_fetch_add(&crew->sleepers, 1);
    while (atomic_load(&crew->round) == round) {
        pthread_cond_wait(&crew->woken, &crew->lock);
    }
    atomic_fetch_sub(&crew->sleepers, 1);
    pthread_mutex_unlock(&crew->lock);
}

static void start_round(Crew *crew) {
    atomic_fetch_add(&crew->round, 1);
    if (atomic_load(&crew->sleepers) > 0) {
        pthread_mutex_lock(&crew->lock);
        pthread_cond_broadcast(&crew->woken);
        pthread_mutex_unlock(&crew->lock);
    }
}

static void *serve(void *context) {
    const Member *member = context;
    Crew *crew = member->crew;
    flush_subnormals();
    sleep_through(crew, 0);
    for (uint64_t round; round = atomic_load(&crew->round), !atomic_load(&crew->dismissed);) {
        work(crew, (int)(member - crew->members));
        for (int64_t looks = 1; atomic_load(&crew->round) == round; looks++) {
            wait_a_moment(looks);
            if (looks > (int64_t)LOOKS_BETWEEN_OFFERS * OFFERS_BEFORE_SLEEP) {
                sleep_through(crew, round);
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

Crew *crew_create(int members, Error *error) {
    Crew *crew = allocate(1, sizeof *crew + members * sizeof(Member), error);
    if (!crew) {
        return NULL;
    }
    crew->count = members;
    crew->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    crew->woken = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    // A new thread inherits the cores of the one that starts it.
#pragma omp parallel for schedule(static, 1) num_threads(members)
    for (int member = 0; member < members; member++) {
        crew->members[member].crew = crew;
        crew->members[member].failure = member > 0 ? start_member(&crew->members[member]) : 0;
    }
    for (int member = 1; member < members; member++) {
        if (crew->members[member].failure) {
            error_set(error, STATUS_FAILED, "cannot start %d threads: %s", members,
                      strerror(crew->members[member].failure));
            crew_free(crew);
            return NULL;
        }
    }
    return crew;
}

void crew_free(Crew *crew) {
    if (!crew) {
        return;
    }
    atomic_store(&crew->dismissed, true);
    start_round(crew);
    for (int member = 1; member < crew->count; member++) {
        if (!crew->members[member].failure) {
            pthread_join(crew->members[member].thread, NULL);
        }
    }
    free(crew);
}

int crew_size(const Crew *crew) {
    return crew->count;
}

static void run(Crew *crew, const int64_t *ends, int64_t count, CrewTask *task, void *context) {
    crew->task = task;
    crew->context = context;
    atomic_store(&crew->unfinished, count);
    for (int64_t member = 0, first = 0; member < crew->count; member++) {
        const int64_t end =
            ends ? ends[member] : (count * (member + 1) + crew->count - 1) / crew->count;
        atomic_store_explicit(&crew->members[member].tasks, (uint64_t)end << 32 | (uint64_t)first,
                              memory_order_release);
        first = end;
    }
    if (count > 1) {
        start_round(crew);
    }
    const uint64_t mode = flush_subnormals();
    work(crew, 0);
    restore_float_mode(mode);
    for (int64_t looks = 1; atomic_load(&crew->unfinished) > 0; looks++) {
        wait_a_moment(looks);
    }
}

void crew_run(Crew *crew, const int64_t *ends, CrewTask *task, void *context) {
    run(crew, ends, ends[crew->count - 1], task, context);
}

void crew_run_evenly(Crew *crew, int64_t count, CrewTask *task, void *context) {
    run(crew, NULL, count, task, context);
}

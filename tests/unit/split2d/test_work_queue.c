// The work queue. Some tasks wait for each other, so a fault may show as a test that times out.
#include <criterion/criterion.h>
#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "split2d/parallel/work_queue.h"

enum { THREADS = 3, MOST_TASKS = 40 };

typedef struct {
    WorkQueue *queue;
    int rounds;
    atomic_int runs[MOST_TASKS], finished, faults;
    int thread_of[MOST_TASKS];
} Trial;

static void take_whole_teams(void) {
    omp_set_dynamic(0);
    omp_set_max_active_levels(1);
    if (omp_get_thread_limit() < THREADS) {
        cr_skip_test("OMP_THREAD_LIMIT is too low");
    }
}

TestSuite(work_queue, .init = take_whole_teams, .timeout = 120);

static WorkQueue *new_queue(int threads) {
    Error error;
    WorkQueue *queue = work_queue_create(threads, &error);
    cr_assert_not_null(queue);
    return queue;
}

static void count_task(void *context, int64_t index, int thread) {
    Trial *trial = context;
    trial->thread_of[index] = thread;
    atomic_fetch_add(&trial->runs[index], 1);
    atomic_fetch_add(&trial->finished, 1);
}

// Rounds of every size from none up, in even shares and in uneven ones.
static void run_rounds(void *context) {
    Trial *trial = context;
    for (int round = 0; round < trial->rounds; round++) {
        const int count = round % (MOST_TASKS - 1);
        if (round % 2) {
            work_queue_run(trial->queue, count, NULL, count_task, trial);
        } else {
            work_queue_run(trial->queue, count, (int64_t[THREADS]){0, count / 5, count}, count_task,
                           trial);
        }
        for (int i = 0; i < MOST_TASKS; i++) {
            trial->faults += atomic_exchange(&trial->runs[i], 0) != (i < count);
        }
    }
}

Test(work_queue, each_task_runs_once_under_a_driver) {
    Trial trial = {new_queue(THREADS), 5000};
    for (int drive = 0; drive < 4; drive++) {
        work_queue_drive(trial.queue, run_rounds, &trial);
    }
    cr_assert(trial.finished > 0 && trial.faults == 0);
    free(trial.queue);
}

Test(work_queue, each_task_runs_once_without_a_driver) {
    Trial trial = {new_queue(THREADS), 2 * MOST_TASKS};
    run_rounds(&trial);
    cr_assert(trial.finished > 0 && trial.faults == 0);
    free(trial.queue);
}

Test(work_queue, a_team_of_one_inside_an_outer_region_takes_all_shares) {
    Trial trials[2] = {{new_queue(THREADS), 200}, {new_queue(THREADS), 200}};
#pragma omp parallel for num_threads(2)
    for (int i = 0; i < 2; i++) {
        run_rounds(&trials[i]);
        work_queue_drive(trials[i].queue, run_rounds, &trials[i]);
    }
    for (int i = 0; i < 2; i++) {
        cr_assert(trials[i].finished > 0 && trials[i].faults == 0);
        for (int task = 0; task < MOST_TASKS; task++) {
            cr_assert_eq(trials[i].thread_of[task], 0);
        }
        free(trials[i].queue);
    }
}

static void wait_for(const atomic_int *count, int least) {
    while (atomic_load(count) < least) {
        usleep(100);
    }
}

// No task ends before all have begun, so each needs a thread of its own.
static void meet(void *context, int64_t index, int thread) {
    Trial *trial = context;
    trial->faults += thread != omp_get_thread_num() || omp_get_num_threads() != THREADS;
    count_task(trial, index, thread);
    wait_for(&trial->finished, THREADS);
}

static void run_meetings(void *context) {
    Trial *trial = context;
    trial->faults += omp_get_thread_num() != 0;
    for (int round = 0; round < trial->rounds; round++) {
        usleep(2000); // lets idle threads fall asleep, if their policy is passive
        trial->finished = 0;
        work_queue_run(trial->queue, THREADS, (int64_t[THREADS]){1, 2, 3}, meet, trial);
        const int *threads = trial->thread_of;
        trial->faults += (1 << threads[0] | 1 << threads[1] | 1 << threads[2]) != 7;
    }
    usleep(2000);
}

Test(work_queue, tasks_run_on_all_threads_of_openmps_team) {
    Trial trial = {new_queue(THREADS), 3};
    run_meetings(&trial);
    work_queue_drive(trial.queue, run_meetings, &trial);
    cr_assert(trial.runs[0] == 6 && trial.faults == 0);
    free(trial.queue);
}

Test(work_queue, sleeping_threads_wake_for_tasks_and_for_the_end) {
    setenv("OMP_WAIT_POLICY", "passive", 1);
    Trial trial = {new_queue(THREADS), 20};
    work_queue_drive(trial.queue, run_meetings, &trial);
    cr_assert(trial.runs[0] == 20 && trial.faults == 0);
    free(trial.queue);
}

// The first task of the second share ends only after all the others.
static void block_one(void *context, int64_t index, int thread) {
    Trial *trial = context;
    if (index == 10) {
        wait_for(&trial->finished, 29);
    }
    count_task(trial, index, thread);
}

Test(work_queue, the_others_take_the_share_of_a_blocked_thread) {
    Trial trial = {new_queue(THREADS)};
    work_queue_run(trial.queue, 30, (int64_t[THREADS]){10, 20, 30}, block_one, &trial);
    for (int i = 0; i < 30; i++) {
        cr_assert_eq(trial.runs[i], 1);
    }
    free(trial.queue);
}

// The caller's modes and threads neither reach the results nor are changed.
#include <fenv.h>
#include <omp.h>
#include <pthread.h>
#include <stdio.h>

#include "support/temporary_folder.h"
#include "unit/api/simulations.h"

TestSuite(caller, .init = enter_folder, .fini = remove_folder);

enum { SIDE = 200, CALLERS = 4 };

typedef struct {
    int threads;
    char folder[8]; // may be empty
    bool ok;
    double density[SIDE * SIDE];
} Task;

static void *run_task(void *context) {
    Task *task = context;
    const char *const overrides[] = {"grid.nx=200", "grid.ny=200", NULL};
    MachstemSimulation *simulation;
    task->ok = !machstem_create("vortex", overrides, task->threads, &simulation, NULL) &&
               !machstem_advance(simulation, MACHSTEM_TO_THE_END, 4, NULL) &&
               !machstem_get(simulation, "density", task->density, COUNT(task->density), NULL) &&
               !machstem_warning(simulation, 5, NULL) &&
               (!task->folder[0] || !machstem_save(simulation, task->folder, 0, NULL));
    machstem_free(simulation);
    return NULL;
}

static void assert_same(const Task *found, const Task *expected) {
    int differing = 0;
    for (int i = 0; i < COUNT(found->density); i++) {
        differing += found->density[i] != expected->density[i];
    }
    cr_assert(found->ok && expected->ok && differing == 0);
}

Test(caller, rounding_traps_and_flags_are_as_they_were_in_every_thread) {
    static Task usual = {1}, odd = {2, "out"};
    int kept = 0;
    run_task(&usual);
    omp_set_num_threads(5);
#pragma omp parallel num_threads(2)
    fesetround(FE_UPWARD);
    fesetround(FE_UPWARD); // LLVM's runtime undoes the first thread's change as a region ends
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    const int traps = fegetexcept();
    run_task(&odd);
    cr_assert(fegetexcept() == traps && !fetestexcept(FE_ALL_EXCEPT));
#pragma omp parallel num_threads(2) reduction(+ : kept)
    {
        kept += fegetround() == FE_UPWARD;
        fesetenv(FE_DFL_ENV);
    }
    cr_assert(kept == 2 && omp_get_max_threads() == 5);
    assert_same(&odd, &usual);
}

Test(caller, subnormal_numbers_are_not_flushed_afterwards) {
    static Task task = {2};
    run_task(&task);
    volatile double least = 0x1p-1022;
    cr_assert(task.ok && least / 4 > 0);
}

Test(caller, simulations_run_and_save_on_several_threads_at_once) {
    static Task alone = {1}, tasks[CALLERS];
    pthread_t threads[CALLERS];
    run_task(&alone);
    for (int i = 0; i < CALLERS; i++) {
        tasks[i].threads = 1 + i % 2;
        snprintf(tasks[i].folder, sizeof tasks[i].folder, "out%d", i);
        cr_assert_eq(pthread_create(&threads[i], NULL, run_task, &tasks[i]), 0);
    }
    for (int i = 0; i < CALLERS; i++) {
        cr_assert_eq(pthread_join(threads[i], NULL), 0);
        assert_same(&tasks[i], &alone);
    }
}

// Runs through the library alone, with callbacks and no command line.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "run/machine.h"
#include "run/run.h"
#include "run/setup.h"
#include "support/flows.h"
#include "support/temporary_folder.h"
#include "unit/core/checks.h"

TestSuite(run, .init = enter_folder, .fini = remove_folder);

typedef struct {
    Run run;
    Error error;
    pthread_t thread;
    int64_t stop_at, step; // the first is negative for never
    double fraction;
    int warnings, faults;
} Caller;

static bool should_stop(void *context) {
    Caller *caller = context;
    caller->faults += !pthread_equal(caller->thread, pthread_self());
    return caller->step == caller->stop_at;
}

static void show_progress(void *context, const Clock *clock, double fraction) {
    Caller *caller = context;
    caller->faults += !pthread_equal(caller->thread, pthread_self());
    if (clock) {
        caller->faults += fraction <= caller->fraction;
        caller->step = clock->step;
        caller->fraction = fraction;
    }
}

// Whether the threads outnumber the cores depends on the machine.
static void show_warnings(void *context, Warnings *warnings) {
    Caller *caller = context;
    for (; warnings->shown < warnings->count; warnings->shown++) {
        caller->warnings += warnings->items[warnings->shown].id != WARNING_too_many_threads;
    }
}

static void prepare(Caller *caller, int threads, int64_t stop_at) {
    *caller = (Caller){.thread = pthread_self(), .stop_at = stop_at};
    caller->run.options = (RunOptions){{.threads = threads, .skip = true},
                                       seconds_now(),
                                       INFINITY,
                                       caller,
                                       should_stop,
                                       show_progress,
                                       show_warnings};
}

// Sod's tube in a channel, with a tracer, gravity and one warning of its input.
static bool start(Caller *caller, const char *folder) {
    char *overrides[] = {"grid.nx=100",           "grid.ny=48",           "problem.tracers=a",
                         "state.left.tracer_a=y", "problem.gravity_y=-1", "output.interval=0.07"};
    return read_named_input("sod", overrides, COUNT(overrides), &caller->run.input,
                            &caller->error) &&
           run_start(&caller->run, folder, false, &caller->error);
}

static void assert_nothing_printed(void) {
    struct stat status;
    cr_assert(fflush(NULL) == 0 && stat("printed", &status) == 0);
    cr_assert_eq(status.st_size, 0);
}

Test(run, it_reports_through_its_callbacks_in_the_callers_thread_and_prints_nothing) {
    Caller caller;
    prepare(&caller, 2, -1);
    cr_assert(start(&caller, "out") && run_to_the_end(&caller.run, &caller.error), "%s",
              caller.error.message);
    cr_assert_eq(caller.run.ending, ENDING_END_TIME);
    cr_assert_eq(caller.step, caller.run.solver.solution.clock.step);
    cr_assert(caller.fraction == 1 && caller.warnings == 1 && caller.faults == 0);
    assert_contains(caller.run.summary, "exact_without_gravity");
    cr_assert(access("out/summary.json", R_OK) == 0 && access("out/snapshot_0001.h5", R_OK) == 0);
    run_free(&caller.run);
    assert_nothing_printed();
}

Test(run, a_stopped_run_resumes_bitwise) {
    Caller whole, part;
    prepare(&whole, 1, -1);
    cr_assert(start(&whole, "whole") && run_to_the_end(&whole.run, &whole.error));
    prepare(&part, 2, 7);
    cr_assert(start(&part, "part"));
    cr_assert_not(run_to_the_end(&part.run, &part.error));
    cr_assert(part.error.status == STATUS_STOPPED && part.run.ending == ENDING_SIGNAL);
    run_free(&part.run);

    prepare(&part, 2, -1);
    cr_assert(run_resume(&part.run, "part", NULL, 0, &part.error), "%s", part.error.message);
    cr_assert(run_to_the_end(&part.run, &part.error));
    const Solution *resumed = &part.run.solver.solution, *expected = &whole.run.solver.solution;
    cr_assert(part.run.first_step == 7 && resumed->clock.step == expected->clock.step);
    assert_part_of(&resumed->cells, &expected->cells, 0, 0);
    assert_part_of(&resumed->tracers, &expected->tracers, 0, 0);
    cr_assert_eq(part.run.record.history_count, whole.run.record.history_count);
    cr_assert_eq(part.warnings, whole.warnings);
    run_free(&part.run);
    run_free(&whole.run);
    assert_nothing_printed();
}

Test(run, a_stop_during_the_set_up_writes_nothing) {
    Caller caller;
    prepare(&caller, 1, 0);
    cr_assert_not(start(&caller, "out"));
    cr_assert_eq(caller.error.status, STATUS_FAILED);
    cr_assert_neq(access("out", F_OK), 0);
    run_free(&caller.run);
}

Test(run, a_resume_refuses_another_grid) {
    Caller caller;
    prepare(&caller, 1, 1);
    cr_assert(start(&caller, "out") && !run_to_the_end(&caller.run, &caller.error));
    run_free(&caller.run);
    prepare(&caller, 1, -1);
    assert_refused(run_resume(&caller.run, "out", (char *[]){"grid.nx=7"}, 1, &caller.error),
                   caller.error, "cannot change on resume");
    run_free(&caller.run);
    assert_nothing_printed();
}

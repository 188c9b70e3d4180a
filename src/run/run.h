// A run: steps, with output in a folder or kept in memory. It neither prints nor exits, and all of
// it is collective.
#pragma once

#include "io/output/folder.h"
#include "io/output/probe_log.h"
#include "io/output/writer.h"
#include "run/setup.h"
#include "split2d/monitor/monitor.h"
#include "split2d/monitor/totals.h"

typedef enum {
    ENDING_NONE,
    ENDING_END_TIME,
    ENDING_MAX_STEPS,
    ENDING_STEADY,
    ENDING_PAUSED,
    ENDING_SIGNAL,
    ENDING_WALL_TIME,
    ENDING_NUMERICS,
    ENDING_OUTPUT
} Ending;

// Where this process's wall time has gone. Output counts only while the steps wait for it.
typedef struct {
    double setup, stepping, output;
} Seconds;

// Where a run pauses, unless it ends first.
typedef struct {
    double time;
    int64_t step;
} Pause;

// What the caller sets. The functions get `context`, and are called in the caller's thread. A run
// in memory needs only the first two members.
typedef struct {
    Execution execution;
    double start;        // of the work, on the clock of seconds_now
    double wall_seconds; // by when it must have stopped; may be infinite
    void *context;
    bool (*should_stop)(void *context);
    // `clock` is NULL during set-up.
    void (*show_progress)(void *context, const Clock *clock, double fraction);
    void (*show_warnings)(void *context, Warnings *warnings); // those not yet shown
    bool has_no_spare_core;                                   // as in a batch
} RunOptions;

// Start with one that has only its options, and call run_free whatever happens.
typedef struct {
    RunOptions options;
    Input input;
    Input edited; // on resume, the folder's input.ini, into whose text `input` may point
    Exact exact;
    Solver solver;
    Folder folder;
    Record record; // with what the writer has yet to do
    Writer *writer;
    ProbeLog *probes;
    Diagnostics latest; // up to date if its step is the solution's

    bool is_in_memory;
    Pause pause;
    Ending ending;
    int64_t first_step; // of this process
    Seconds seconds;
    double solver_seconds; // the part of the stepping that is in the solver's steps
    // To stop in good time: the longest step, and a guess for a file that has not been timed.
    double step_seconds, file_seconds;
    double listed_at, next_checkpoint;
    double next_output;    // in the problem's time
    int64_t last_snapshot; // that has the last state, or -1
    bool had_end_snapshot; // when it was resumed, already finished
    Norms norms;           // against the exact solution, at the end
    bool has_norms;
    char *summary; // as JSON, once there is one to show
} Run;

// Why a problem's run is complete, if it is.
static inline Ending completion(const Solver *solver, const Diagnostics *latest) {
    const TimeControl *time = &solver->problem->time;
    const Clock *clock = &solver->solution.clock;
    const bool is_steady = clock->step > 0 && latest->step == (double)clock->step &&
                           (latest->residual < time->steady ||
                            solver->solution.monitor.relative_residual < time->steady_relative);
    return clock->time >= time->end         ? ENDING_END_TIME
           : is_steady                      ? ENDING_STEADY
           : clock->step >= time->max_steps ? ENDING_MAX_STEPS
                                            : ENDING_NONE;
}

// start.c: for an input that has been read. Nothing is written unless all of the set-up succeeds.
bool run_start(Run *run, const char *folder, bool force, Error *error);
// For one that has been resolved too. It writes nothing until run_save of save.h is called.
bool run_start_in_memory(Run *run, Error *error);
// resume.c: from a folder's checkpoint, with overrides such as "time.end=2".
bool run_resume(Run *run, const char *folder, char *const *overrides, int count, Error *error);

// loop.c: a run in a folder steps until it ends, and writes its summary.
bool run_to_the_end(Run *run, Error *error);
// A run in memory takes the same steps. It lands on the time of the pause as on an end time.
bool run_advance(Run *run, Pause pause, Error *error);
double run_fraction_done(const Run *run);
void run_free(Run *run);

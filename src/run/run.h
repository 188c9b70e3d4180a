// The loop that joins stepping to output, for `run` and `resume`.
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
    ENDING_SIGNAL,
    ENDING_WALL_TIME,
    ENDING_NUMERICS,
    ENDING_OUTPUT
} Ending;

// Where this process's wall time has gone. Output counts only while the steps wait for it.
typedef struct {
    double setup, stepping, output;
} Seconds;

// Start with a zeroed one, and call run_free whatever happens.
typedef struct {
    const Arguments *arguments;
    Input input;
    Exact exact;
    Solver solver;
    Folder folder;
    Record record; // with what the writer has yet to do
    Writer *writer;
    ProbeLog *probes;   // NULL without any
    Diagnostics latest; // up to date if its step is the solution's

    Ending ending;
    int64_t first_step; // of this process
    Seconds seconds;
    double solver_seconds; // the part of the stepping that is in the solver's steps
    // To stop in good time: the longest step, and guesses for what has not been timed.
    double step_seconds, snapshot_seconds, checkpoint_seconds;
    double listed_at, next_checkpoint;
    double next_output; // in the problem's time
    int64_t last_snapshot;
    Norms norms; // against the exact solution, at the end
    bool has_norms;
} Run;

// From here on SIGTERM, SIGINT and SIGUSR1 ask for a checkpoint instead of ending the process.
void catch_stop_signals(void);
// Whether one of them has come to this process.
bool stop_was_asked(void);
// Why a problem's run is complete, if it is.
Ending completion(const Problem *problem, const Diagnostics *latest, const Solution *solution);
// Adds the warnings that a complete run calls for.
void watch_ending(Solver *solver, Ending ending, Warnings *warnings);

// Whether the record has none of the present time.
bool run_lacks_snapshot(const Run *run);
// Steps until the run ends, and writes and prints its summary.
bool run_to_the_end(Run *run, Error *error);
void run_free(Run *run);

// run_output.c. This returns when the files are there. The lists are the history and the
// series.
bool run_list_output(Run *run, Error *error);
// These may leave the work to the writer. A new run's first files are the checkpoint, so that a
// folder which holds anything can be resumed, the input and the mesh.
bool run_begin_output(Run *run, Error *error);
bool run_submit(Run *run, JobKind kind, Error *error);
bool run_wait_for_output(Run *run, Error *error);
// Takes probes.csv to the present step. Its latest rows were `interval` steps apart.
bool run_open_probes(Run *run, int64_t interval, Error *error);
// Brings `latest` up to date.
void run_diagnose(Run *run);

// summary.c. `outcome` is NULL for a run that finished.
bool report_summary(Run *run, const Error *outcome, Error *error);

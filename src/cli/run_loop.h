// The loop that joins stepping to output, for `run` and `resume`.
#pragma once

#include "cli/setup.h"
#include "io/output/folder.h"
#include "io/output/record.h"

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

// Start with a zeroed one, and call run_free whatever happens.
typedef struct {
    const Arguments *arguments;
    Input input;
    Exact exact;
    Solver solver;
    Folder folder;
    Record record;
    Diagnostics latest; // up to date if its step is the solution's

    Ending ending;
    int64_t first_step; // of this process
    double stepping_seconds;
    // The longest that each has taken, to stop in good time.
    double step_seconds, snapshot_seconds, checkpoint_seconds;
    double listing_seconds, listed_at, next_checkpoint;
    double next_output; // in the problem's time
    int64_t last_snapshot;
} Run;

// From here on SIGTERM, SIGINT and SIGUSR1 ask for a checkpoint instead of ending the process.
void catch_stop_signals(void);
// Whether one of them has come to this process.
bool stop_was_asked(void);
// Why a problem's run is complete, if it is.
Ending completion(const Problem *problem, const Diagnostics *latest, const Solution *solution);
// Adds the warnings that a complete run calls for.
void watch_ending(Solver *solver, Ending ending, Warnings *warnings);

bool run_checkpoint(Run *run, Error *error);
// Writes the history and the series from the record.
bool run_list_output(Run *run, Error *error);
// Steps until the run ends, and writes and prints its summary.
bool run_to_the_end(Run *run, Error *error);
void run_free(Run *run);

// summary.c. `outcome` is NULL for a run that finished.
bool report_summary(const Run *run, const Error *outcome, Error *error);

// probes.csv. It can be too long to keep or to rewrite, so it alone grows in place, by whole rows.
// A checkpoint relies on the rows before its own step, and a resumed run takes the rest again.
// The first rank writes. All is collective. Without probes there is no file. A log that is never
// opened keeps its rows in memory.
#pragma once

#include <stdio.h>

#include "core/problem.h"
#include "core/solution.h"
#include "core/warnings.h"

typedef struct ProbeLog ProbeLog;

// Finds the probes' cells, and touches no file. Call probe_log_free whether or not this succeeds.
bool probe_log_create(ProbeLog **log, const Problem *problem, const Field *cells, Error *error);
// Opens the file, or makes it, and drops its rows from `step` on. Those before that should reach
// the step `expected`.
bool probe_log_open(ProbeLog *log, const char *folder, int64_t step, int64_t expected,
                    Warnings *warnings, Error *error);
// Adds the solution's row, unless it is there. A failure may show only at the next call or flush.
bool probe_log_add(ProbeLog *log, const Solution *solution, Error *error);
// The step of the last row before the present `step`, or -1. It is not collective.
int64_t probe_log_row_before(const ProbeLog *log, int64_t step);
// Hands the rows so far to the system.
bool probe_log_flush(ProbeLog *log, Error *error);
bool probe_log_close(ProbeLog *log, Error *error);
void probe_log_free(ProbeLog *log);

// Waits until the flushed rows are on the disk. The writer's thread may call it while rows are
// added, but not while the log is opened or closed.
bool probe_log_sync(const ProbeLog *log, Error *error);
// Rows go to the file that was opened, whatever has become of its name.
void probe_log_warn_if_moved(const ProbeLog *log, Warnings *warnings);

// For a log in memory. The first takes one, and prints its rows as the file would hold them.
void probe_log_print(FILE *out, const void *context);
void probe_log_drop_row(ProbeLog *log, int64_t step); // if the last row is of that step

// A run's dealings with its writer, its history and its probes.
#pragma once

#include "run/run.h"

// This may leave the work to the writer.
bool run_submit(Run *run, JobKind kind, Error *error);
// input.ini, and the mesh if the folder has or will have snapshots.
bool run_submit_description(Run *run, Error *error);
bool run_wait_for_output(Run *run, Error *error);
// Takes probes.csv to the present step. Its latest rows were `interval` steps apart.
bool run_open_probes(Run *run, int64_t interval, Error *error);
// Brings `latest` up to date.
void run_diagnose(Run *run);
// Adds the present step's rows to the history and the probes, if they are due or it `is_last`.
bool run_add_rows(Run *run, bool is_last, Error *error);
// For a run in memory. One drops rows that were there only as the last. The other measures the
// present step again, after its fields have been replaced.
void run_drop_last_rows(Run *run);
bool run_retake_rows(Run *run, Error *error);
// Whether the record has none of the present time.
bool run_lacks_snapshot(const Run *run);
bool run_ends_with_snapshot(const Run *run);

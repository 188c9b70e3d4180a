// A run's dealings with its writer.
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
// Whether the record has none of the present time.
bool run_lacks_snapshot(const Run *run);

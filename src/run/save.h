// What a run in memory gives its caller besides arrays: a run folder, tables and warnings.
#pragma once

#include <sys/stat.h>

#include "run/run.h"

// A folder is the one that a run last saved to for as long as it holds that checkpoint.
typedef struct {
    bool exists;
    struct stat checkpoint;
} LastSave;

// Writes all the files of a run that ended here, or adds a snapshot to the folder of `last`.
// `failure` is that of the last step, if the run's ending is that.
bool run_save(Run *run, const char *folder, bool force, LastSave *last, const Error *failure,
              Error *error);
// The text of history.csv or probes.csv, for the caller to free. NULL on failure.
char *run_table(Run *run, bool of_probes, Error *error);
// The warnings of a run that ended here.
void run_final_warnings(Run *run, Warnings *warnings);

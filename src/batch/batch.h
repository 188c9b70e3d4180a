// A batch: many cases of one input, each run by a process of its own in a folder of its own. It
// neither prints nor exits.
#pragma once

#include "batch/lock.h"
#include "batch/manifest.h"
#include "run/setup.h"

typedef struct Batch Batch;

// What the caller sets. The functions get `context`, and are called in the caller's thread.
typedef struct {
    const char *input, *folder;
    char *const *overrides;
    int override_count;
    const char *table; // may be NULL
    const char *const *varied;
    int varied_count;
    bool force;

    const char *program; // machstem, by an absolute path
    Execution execution; // of each case
    int jobs;
    double deadline; // on the clock of seconds_now; may be infinite

    bool (*check_data)(Input *input, Error *error); // for a resolved input
    void *context;
    bool (*should_stop)(void *context);
    void (*show_note)(void *context, const char *text);
    // `index` is the case's, or -1 for all of them.
    void (*show_warning)(void *context, int64_t index, const Warning *warning);
    void (*show_progress)(void *context, bool is_checking, int64_t done, int64_t count);
    void (*show_ending)(void *context, int64_t index);
} BatchOptions;

// Start with one that has only its options, and call batch_free whatever happens.
struct Batch {
    BatchOptions options;
    Plan plan;
    Input input;          // with the fixed overrides, and never resolved
    uint64_t input_stamp; // of its file, before that was read
    KnownFile known_file;
    Locks locks;
    Manifest earlier;
    Case *cases;
    int64_t waiting, ended; // the cases that this command found unfinished, and has since run
};

// prepare.c: checks every case, takes the folder, and reads what earlier commands have done there.
// Bad input changes nothing.
bool batch_prepare(Batch *batch, Error *error);
void batch_free(Batch *batch);

// schedule.c: runs what is unfinished, and keeps results.csv up to date. Cases that fail or stop
// are no failure of this.
bool batch_run(Batch *batch, Error *error);

// What a run has written so far. The history and the series are made from it, and a checkpoint
// holds it, so the three cannot disagree after a resume.
#pragma once

#include <stdio.h>

#include "core/exact/exact.h"
#include "core/solution.h"
#include "io/input/input.h"

typedef struct {
    double time;
    double value_bytes; // 8 or 4
} SnapshotEntry;

typedef struct {
    SnapshotEntry *snapshots;
    Diagnostics *history;
    int64_t snapshot_count, history_count;
    int64_t probe_step; // of the last row of probes.csv that the checkpoint relies on, or -1
} Record;

bool record_add_snapshot(Record *record, SnapshotEntry entry, Error *error);
bool record_add_history(Record *record, const Diagnostics *row, Error *error);
void record_free(Record *record);

// Solid cells are shown with these primitive values, so that every value is a number.
static inline State values_in_solids(const Record *record) {
    return (State){{record->history[0].least_density, 0, 0, record->history[0].least_pressure}};
}

// A run at one step. Every output file is made from one of these.
typedef struct {
    const char *folder;
    const Input *input;
    const Exact *exact;
    Solution solution;
    Diagnostics latest; // the history's row for this step, whether or not the record has it
    Warnings warnings;  // in place of the input's, which a run goes on adding to
    Record record;
} RunState;

// history.csv. The first takes a RunState.
void history_print(FILE *out, const void *context);
bool history_write(const RunState *state, Error *error);

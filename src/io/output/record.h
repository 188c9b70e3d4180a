// What a run has written so far. The history and the series are made from it, and a checkpoint
// holds it, so the three cannot disagree after a resume.
#pragma once

#include "core/problem.h"
#include "core/solution.h"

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

// history.csv
bool history_write(const char *folder, const Problem *problem, const Solution *solution,
                   const Record *record, Error *error);

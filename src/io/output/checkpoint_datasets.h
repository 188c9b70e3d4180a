// The tables and fields of a checkpoint, each with its checksum. checkpoint.c says what they hold.
#pragma once

#include <stddef.h>

#include "io/hdf5_file.h"
#include "io/output/record.h"

// The tables' entries in /checksums, which never change. fields.def gives those of the fields.
enum {
    SUM_INPUT,
    SUM_CLOCK,
    SUM_LATEST,
    SUM_HISTORY,
    SUM_SNAPSHOTS,
    FIRST_SUMS = 8, // those from here on may be missing, with their datasets
    SUM_MONITOR = FIRST_SUMS,
    SUM_WARNINGS,
    SUM_UNITS,
    SUM_MORE_LATEST,
    SUM_MORE_HISTORY,
    SUM_PROBE_STEP = 14,
    SUM_WARNING_IDS,
    SUM_PARTED_GAS,
    MOST_SUMS = 64
};

enum {
    CLOCK_VALUES = 6,
    HISTORY_COLUMNS = offsetof(Diagnostics, force) / sizeof(double),
    MORE_COLUMNS = sizeof(Diagnostics) / sizeof(double) - HISTORY_COLUMNS,
    SNAPSHOT_COLUMNS = sizeof(SnapshotEntry) / sizeof(double)
};

// Format version 1 stores these structs as rows of doubles.
_Static_assert(HISTORY_COLUMNS == 10 && MORE_COLUMNS == 10 && SNAPSHOT_COLUMNS == 2 &&
                   sizeof(MonitorState) == 7 * sizeof(double) &&
                   sizeof(Units) == 2 * sizeof(double),
               "a change needs a new format version");

typedef struct {
    Hdf5File file;
    const Problem *problem;
    uint64_t sums[MOST_SUMS];
    int sum_count;
} Checkpoint;

// For reading. It checks the format version.
void checkpoint_open(Checkpoint *checkpoint, const char *folder, Error *error);
// The last dataset to be written.
void checkpoint_write_checksums(Checkpoint *checkpoint);

void checkpoint_write_table(Checkpoint *checkpoint, int sum, const void *values, int64_t rows);
// The caller frees the result, which is NULL after any failure, or if the checkpoint is from
// before there was such a table.
void *checkpoint_read_table(Checkpoint *checkpoint, int sum, int64_t least_rows, int64_t *rows);
// Of a table that has one. `row` stays as it is if there is no such table.
void checkpoint_read_row(Checkpoint *checkpoint, int sum, void *row);

bool checkpoint_has_field(Checkpoint *checkpoint, FieldInfo info);
// Writes or reads a field, as the file was opened, and notes or checks its checksum.
void checkpoint_transfer_field(Checkpoint *checkpoint, const Field *field, FieldInfo info);

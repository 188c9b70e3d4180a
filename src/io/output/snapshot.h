// snapshot_NNNN.h5: the primitive variables at one time. docs/output.md has the format.
#pragma once

#include "core/exact/exact.h"
#include "core/solution.h"
#include "io/input/input.h"

typedef struct {
    const Input *input;
    const Solution *solution;
    const Exact *exact;
    State in_solids; // primitive values to write there, so that every value is a number
} Snapshot;

// Collective.
bool snapshot_write(const char *folder, int64_t index, const Snapshot *snapshot, Error *error);

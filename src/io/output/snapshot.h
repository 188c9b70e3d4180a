// snapshot_NNNN.h5: the primitive variables at one time. docs/output.md has the format.
#pragma once

#include "core/exact/norms.h"
#include "core/solution.h"
#include "io/atomic_file.h"
#include "io/input/input.h"

typedef struct {
    const Input *input;
    const Solution *solution;
    const Exact *exact;
    State in_solids; // primitive values to write there, so that every value is a number
    Norms *norms;    // unless NULL, receives the errors against the exact solution, if there is one
} Snapshot;

// Leaves `file` to be published, and tells the precision that it has. Collective.
bool snapshot_write(const char *folder, int64_t index, const Snapshot *snapshot, AtomicFile *file,
                    Precision *precision, Error *error);

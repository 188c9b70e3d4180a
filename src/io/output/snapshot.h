// snapshot_NNNN.h5: the primitive variables at one time. docs/output.md has the format.
#pragma once

#include "core/exact/norms.h"
#include "io/atomic_file.h"
#include "io/output/record.h"

// Its index is the number of snapshots in the record. It leaves `file` to be published, and tells
// the precision that it has. `norms`, unless NULL, receives the errors against the exact solution,
// if there is one. Collective.
bool snapshot_write(const RunState *state, bool has_time_axis, Norms *norms, AtomicFile *file,
                    Precision *precision, Error *error);

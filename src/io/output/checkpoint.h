// checkpoint.h5: all that a run needs to go on. docs/output.md has the format. Collective.
#pragma once

#include "io/atomic_file.h"
#include "io/output/record.h"

// Leaves `file` to be published.
bool checkpoint_write(const RunState *state, AtomicFile *file, Error *error);

// Reading takes several calls, since the input decides what the solution's fields are.
bool checkpoint_read_input(const char *folder, Input *input, Error *error);
// Replaces `warnings` by the run's so far, if the checkpoint has kept them.
bool checkpoint_read_warnings(const char *folder, Warnings *warnings, Error *error);
bool checkpoint_read_state(const char *folder, const Problem *problem, Solution *solution,
                           Record *record, Diagnostics *latest, Error *error);

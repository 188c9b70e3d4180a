// checkpoint.h5: all that a run needs to go on. docs/output.md has the format. Collective.
#pragma once

#include "io/atomic_file.h"
#include "io/input/input.h"
#include "io/output/record.h"

typedef struct {
    const Input *input;
    const Warnings *warnings; // in place of the input's, which a run goes on adding to
    const Solution *solution;
    const Record *record;
    const Diagnostics *latest; // the history's row for this step, whether or not the record has it
} RunState;

// Leaves `file` to be published.
bool checkpoint_write(const char *folder, const RunState *state, AtomicFile *file, Error *error);

// Reading takes several calls, since the input decides what the solution's fields are.
bool checkpoint_read_input(const char *folder, Input *input, Error *error);
// Replaces `warnings` by the run's so far, if the checkpoint has kept them.
bool checkpoint_read_warnings(const char *folder, Warnings *warnings, Error *error);
bool checkpoint_read_state(const char *folder, const Problem *problem, Solution *solution,
                           Record *record, Diagnostics *latest, Error *error);

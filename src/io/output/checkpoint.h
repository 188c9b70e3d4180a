// checkpoint.h5: all that a run needs to go on. docs/output.md has the format. Collective.
#pragma once

#include "io/input/input.h"
#include "io/output/record.h"

// `latest` is the history's row for the present step, whether or not the record has it.
bool checkpoint_write(const char *folder, const Input *input, const Solution *solution,
                      const Record *record, const Diagnostics *latest, Error *error);

// Reading takes several calls, since the input decides what the solution's fields are.
bool checkpoint_read_input(const char *folder, Input *input, Error *error);
// Replaces `warnings` by the run's so far, if the checkpoint has `kept` them.
bool checkpoint_read_warnings(const char *folder, Warnings *warnings, bool *kept, Error *error);
bool checkpoint_read_state(const char *folder, const Problem *problem, Solution *solution,
                           Record *record, Diagnostics *latest, Error *error);

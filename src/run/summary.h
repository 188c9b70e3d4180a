// summary.json
#pragma once

#include "run/run.h"

// `outcome` is NULL for a run that finished.
bool summary_write(Run *run, const Warnings *warnings, const Error *outcome, Error *error);
// NULL for none.
const char *ending_name(Ending ending);
// Of cells in a second of this process's steps.
double update_rate(const Run *run);

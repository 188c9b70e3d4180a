// What a finished run's history.csv and probes.csv add to its row.
#pragma once

#include "batch/row.h"

// Both refuse a file that does not end at the run's last step, and fail if it cannot be read.

// The last row, apart from its time, which the summary has too.
bool traces_add_history(const char *folder, double last_step, Row *row, Error *error);
// The last, the largest and the least value in each column.
bool traces_add_probes(const char *folder, double last_step, Row *row, Error *error);

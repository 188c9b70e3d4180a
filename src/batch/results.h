// results.csv: a row for each case, and every column that any case has.
#pragma once

#include "batch/case.h"

extern const char results_name[];

bool results_write(const char *folder, const Case *cases, int64_t count, Error *error);

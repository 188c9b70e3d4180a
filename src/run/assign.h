// Replacing fields of a run in memory by a caller's arrays.
#pragma once

#include "run/arrays.h"

typedef struct {
    const Array *array;
    const double *values;
} Assignment;

// Solid cells stay solid, and a cell whose values do not change keeps its bits. After a failure
// the run is as it was.
bool run_assign(Run *run, const Assignment *assignments, int count, Error *error);

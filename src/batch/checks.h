// Checking every case of a batch, as `machstem check` would.
#pragma once

#include "batch/batch.h"

// Fills the cases, apart from their numbers and outcomes. It writes nothing, and its message is
// that of the first bad case.
bool checks_run(Batch *batch, Error *error);

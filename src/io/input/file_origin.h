// What a file of initial data records of the problem that it came from.
#pragma once

#include "io/hdf5_file.h"
#include "io/input/input.h"

// Warns of each difference from the input that changes what the file's values mean. A file need
// record nothing, so whatever is missing or has another form is passed over.
void warn_of_other_origin(const Hdf5File *file, Input *input);
// Whether it records an input, as a snapshot does.
bool is_from_a_run(const Hdf5File *file);

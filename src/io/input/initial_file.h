// Initial data from an HDF5 file with a snapshot's fields. Both functions are collective, and add
// to the input's warnings. With NULL to fill, they only read the file through.
#pragma once

#include "core/solution.h"
#include "io/input/input.h"

// Fills this rank's rows; cells that the file's /solid marks become solid.
bool initial_file_read(Input *input, const Field *field, Error *error);
// Fills the tracers, once the cells have all of their solids.
bool initial_file_read_tracers(Input *input, const Solution *solution, Error *error);

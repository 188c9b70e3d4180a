// Initial data from an HDF5 file with a snapshot's fields.
#pragma once

#include "core/field.h"
#include "core/problem.h"

// Fills this rank's rows of `field`; cells that the file's /solid marks become solid. Without a
// field, only the datasets' presence and shapes are checked. Collective.
bool initial_file_read(const char *path, const Problem *problem, const Field *field, Error *error);

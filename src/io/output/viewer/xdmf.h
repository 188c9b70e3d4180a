// The XDMF description of a run's snapshots, and the mesh that it refers to.
#pragma once

#include "io/atomic_file.h"
#include "io/output/record.h"

// It leaves `draft` to be published.
bool mesh_draft(const char *folder, const Grid *grid, AtomicFile *draft, Error *error);
bool series_write(const RunState *state, Error *error);

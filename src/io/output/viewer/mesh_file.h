// mesh.h5: the cells and the walls' lines, which the XDMF files refer to.
#pragma once

#include "io/output/viewer/series.h"

// Fills in the sizes of a series that has been surveyed, and leaves `draft` to be published.
// Collective.
bool mesh_draft(const RunState *state, Series *series, AtomicFile *draft, Error *error);

// mesh.h5: the cells and the walls' lines, which the XDMF files refer to.
#pragma once

#include "io/output/viewer/series.h"

// Both fill in the sizes of a series that has been surveyed, and are collective. The first is false
// unless the folder has a mesh.h5 of the present layout. The second leaves `draft` to be published.
bool mesh_recall(const char *folder, Series *series);
bool mesh_draft(const RunState *state, Series *series, AtomicFile *draft, Error *error);

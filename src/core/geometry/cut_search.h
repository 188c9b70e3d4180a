// Finds the cut cells, and the walls in them.
#pragma once

#include "core/geometry/cut_cells.h"
#include "core/warnings.h"

// The field shows any further solid cells, and its halo must be filled. Collective.
bool cut_cells_find(CutCells *cuts, const Problem *problem, const Field *field, Warnings *warnings,
                    Error *error);
void cut_cells_free(CutCells *cuts);

// Finds the cut cells, and matches their open edges with their neighbours'.
#pragma once

#include "core/geometry/cut_cells.h"
#include "core/warnings.h"

// Unless it is NULL, `mask` is a field whose solid cells count too. Collective.
bool cut_cells_find(CutCells *cuts, const Problem *problem, const Field *mask, Warnings *warnings,
                    Error *error);
void cut_cells_free(CutCells *cuts);

// A snapshot's group `wall`: the pieces of the solids' walls, and the gas on each.
#pragma once

#include "core/solution.h"
#include "io/hdf5_file.h"

// Collective.
void wall_group_write(Hdf5File *file, const Problem *problem, const Solution *solution);

// The average of a formula over the fluid in a cut cell.
#pragma once

#include "core/geometry/cell_shape.h"
#include "core/initial/cell_average.h"

// An inadmissible value is returned as it is.
State part_average(const Sampler *sampler, const int64_t cell[2], const CellShape *shape, int part);
// Over all parts. False, with nothing done, unless a wall cuts the cell.
bool fluid_average(const Sampler *sampler, const int64_t cell[2], State *average);

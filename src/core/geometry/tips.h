// A sharp tip that pierces a cell has different gas on its two sides, like a plate that crosses it.
#pragma once

#include "core/geometry/polygon.h"

// If a shape's only wall is a sharp tip, parts it in two by an open edge from the tip to a face.
void part_at_tip(CellShape *shape);

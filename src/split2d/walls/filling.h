// Gives gas to the polygons that start without any.
#pragma once

#include "split2d/walls/band.h"

// Collective.
bool fill_polygons(const Physics *physics, Error *error);

// Conservative exchanges between a volume and those round it, in a stage's `to` level.
#pragma once

#include "split2d/walls/band.h"

// Averages a failed volume with the fewest rings that make it sound. False if none do. One that
// has no neighbour is brought to rest.
bool mix_with_neighbours(const Stage *stage, int volume);
// Brings a mass fraction back to a bound, at the cost of the nearest volumes that are within it.
void pass_on_excess(const Stage *stage, int volume, int tracer, double bound);

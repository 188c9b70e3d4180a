// What a step moves to and from memory, on a grid that the cache cannot hold.
#pragma once

#include "split2d/solver.h"

// Counted from the tiles of the next step. A tile reads its rows' halo from memory again, but finds
// that of its columns in cache. Unless a store streams, its cache line is read before it is
// written.
double bytes_per_update(const Solver *solver);

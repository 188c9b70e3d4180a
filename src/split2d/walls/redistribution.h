// In one step, far more gas may pass through a cut cell than it holds. So in the sweeps it gives
// out its old mass fraction, and notes what it takes in. Afterwards it takes on what it has room
// for, and the rest goes to the cells round it, which were given too little.
#pragma once

#include "core/problem.h"
#include "core/solution.h"

// How far from a cut cell its tracers may be redistributed.
enum { REDISTRIBUTION_REACH = 2 };

// The halos of the cells and of the old mass fractions must be filled. Collective.
void redistribute_tracers(const Problem *problem, const Solution *solution,
                          const Field *old_fractions, const Field *intake);

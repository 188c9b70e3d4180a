// How well the scheme holds the gas that gravity has layered.
#pragma once

#include "split2d/solver.h"

// An estimate of the Mach number that the scheme's imbalance has stirred up by now. Collective.
double solver_false_wind(const Solver *solver);

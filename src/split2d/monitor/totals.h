// The history's sums and extremes. Collective.
#pragma once

#include "split2d/solver.h"

// Totals and extremes of the solution, and the residual of the step just taken.
Diagnostics solver_diagnostics(const Solver *solver);
// Takes the place of that after every step of a problem that stops at a steady state.
Diagnostics solver_measure_residual(Solver *solver);

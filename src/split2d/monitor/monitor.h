// Warns of runs that go on, but whose answer may be wrong. Collective.
#pragma once

#include "split2d/solver.h"

// After every step. It brings `latest` up to date if the problem stops at a steady state.
void monitor_step(Solver *solver, Diagnostics *latest, Warnings *warnings);
// Once more when the run is complete.
void monitor_end(Solver *solver, bool is_steady, Warnings *warnings);

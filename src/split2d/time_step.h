// The time step: choosing it, taking it, and taking it again if it fails. Collective.
#pragma once

#include "split2d/solver.h"

// Once the solution is filled. It also checks the boundaries, and a fixed step, against the data.
bool solver_start(Solver *solver, Warnings *warnings, Error *error);

// One step, which does not pass `target` and lands on it exactly when it gets there.
// After a failure the solution is that of the last good step.
bool solver_step(Solver *solver, double target, Error *error);

// An attempt at the next step, counted from 1. The benchmark repeats one.
Step solver_attempt(const Solver *solver, double dt, int attempt, bool positivity_retry);

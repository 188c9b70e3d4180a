// A float that should change by less than half its last digit in a step never changes at all. So in
// single precision a stream that is slow enough carries nothing along.
#pragma once

#include "split2d/solver.h"

typedef enum {
    CARRIAGE_UNCLEAR, // there is nothing to carry, no stream, or not yet a cell's way to go
    CARRIAGE_BRISK,
    CARRIAGE_STALLED
} Carriage;

enum { CARRIED_DENSITY = -1 };

// How the stream carries a tracer, or the density, with steps of `dt`. Collective.
Carriage solver_carriage(const Solver *solver, int tracer, double dt);

// The exact solution of the Riemann problem for an ideal gas, vacuum included.
#pragma once

#include "core/physics/eos.h"

// The waves run along x; velocity_y is carried by the flow.
typedef struct {
    Eos eos;
    Gas left, right;
    double star_pressure;       // zero if a vacuum opens
    double left_end, right_end; // where each side's gas ends, as x/t; equal unless it does
} Riemann;

Riemann riemann_solve(Gas left, Gas right, Eos eos);
// The state at x/t = `speed`.
Gas riemann_sample(const Riemann *riemann, double speed);

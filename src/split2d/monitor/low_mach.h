// A scheme's viscosity goes with the speed of sound, so its error in the pressure is of the order
// of the Mach number. A slow stream's own pressures are of the order of its square, and drown in
// that (Guillard and Viozat, 1999).
#pragma once

#include "split2d/solver.h"

typedef enum {
    SLOWNESS_NONE,
    SLOWNESS_SUBSONIC, // but perhaps for a pocket on a body
    SLOWNESS_SEVERE,
} Slowness;

// Of the stream that goes round the solids, if there is one, with steps of `dt`. Collective.
Slowness solver_slowness(const Solver *solver, double dt);

// A scheme's viscosity goes with the speed of sound, so its error in the pressure is of the order
// of the Mach number. A slow stream's own pressures are of the order of its square, and drown in
// that (Guillard and Viozat, 1999).
#pragma once

#include "split2d/solver.h"

// Whether a stream that is too slow goes round solids, with steps of `dt`. Collective.
bool solver_stream_is_too_slow(const Solver *solver, double dt);

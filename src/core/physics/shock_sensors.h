// How the kernels and the band of cut cells tell a shock.
#pragma once

// A strong shock is a face with both jumps. Weaker shocks do not decouple odd and even lines, and
// marks that came and went on them would upset steady states.
#define SHOCK_DENSITY_RATIO 1.15
#define SHOCK_PRESSURE_RATIO 2

// A cell lies in a shock if its neighbours' pressures differ by this share of its own, and they
// converge at a Mach number above round-off, whose sign would otherwise decide for gas at rest.
#define STEEP_PRESSURE 0.2
#define LEAST_SHOCK_MACH 1e-12

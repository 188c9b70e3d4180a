// The tracers in the band.
#pragma once

#include "split2d/walls/band.h"

// Once a stage's fluxes and densities are final.
void advect_fractions(Stage *stage);
// To the range that each volume's stencil and inflows had.
void restore_fraction_bounds(const Stage *stage);

// The layer for face areas that vary along a sweep: what comes before and after the planar kernel.
#pragma once

#include "split2d/sweep/bundle.h"

// Fills the ghost cells, and replaces all cells by those that the kernel is to see.
void enter_widening(const Job *job, const Bundle *bundle) PER_BUILD(enter_widening);
// Makes the bundle's result from the kernel's net fluxes. A cell that fails holds NaN.
void leave_widening(const Job *job, const Bundle *bundle) PER_BUILD(leave_widening);

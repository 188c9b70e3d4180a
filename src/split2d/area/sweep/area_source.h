// The layer for face areas that vary along a sweep: what comes before and after the planar kernel.
#pragma once

#include "split2d/bundle/bundle.h"

// Before the ghost cells are filled.
void load_areas(const Job *job, const Bundle *bundle) PER_BUILD(load_areas);
// Gives the line the cells that the kernel is to see.
void enter_area_source(const Job *job, const Bundle *bundle, Line *line)
    PER_BUILD(enter_area_source);
// Makes the bundle's result from those fluxes. False if a cell may have failed, and so holds NaN.
bool leave_area_source(const Job *job, const Bundle *bundle, const Line *line)
    PER_BUILD(leave_area_source);

// Going from double precision to single, and what floats cannot hold. Collective.
#pragma once

#include "core/problem.h"
#include "core/solution.h"
#include "core/warnings.h"

// Rounds the solution's fields. Unless it has units already, they are chosen to suit its data.
bool narrow_solution(const Problem *problem, Solution *solution, Warnings *warnings, Error *error);
// Whether rounding is a significant fraction of the pressure somewhere.
bool is_too_cold_for_floats(const Field *cells);
// Whether density and energy vary by no more than floats blur.
bool is_nearly_uniform(const Field *cells);
// Warns of a boundary that sends in too faint a wave. The cells are those after the first step.
void check_boundaries_for_floats(const Problem *problem, const Field *cells, Warnings *warnings);
// The relative residual that the rounding of floats alone may keep up.
double residual_of_rounding(const Grid *grid);

// Going from double precision to single, and what floats cannot hold. Collective.
#pragma once

#include "core/problem.h"
#include "core/solution.h"
#include "core/warnings.h"

// Rounds the solution's fields. Unless it has units already, they are chosen to suit its data.
bool narrow_solution(const Problem *problem, Solution *solution, Warnings *warnings, Error *error);
// Whether rounding is a fair share of the pressure somewhere.
bool is_too_cold_for_floats(const Field *cells);

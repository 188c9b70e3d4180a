// The initial data: filling a field with them, and checking them.
#pragma once

#include "core/field.h"
#include "core/problem.h"
#include "core/warnings.h"

// Fills the field from the initial formula, or keeps what it holds if `from_formula` is false.
// Then marks the solids and checks every fluid cell. Collective.
bool initial_fill(const Problem *problem, const Field *field, bool from_formula, Warnings *warnings,
                  Error *error);

// The same checks without a field, and those of the area and the ghost cells. A grid of millions
// of cells is checked on evenly spaced rows and columns.
bool initial_check(const Problem *problem, bool from_formula, Error *error);

// Says where solids' edges really are, and whatever else the data call for. Collective.
bool initial_survey(const Problem *problem, const Field *field, Warnings *warnings, Error *error);

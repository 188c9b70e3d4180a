// The initial data: filling a field with them, and checking them.
#pragma once

#include "core/problem.h"
#include "core/solution.h"
#include "core/warnings.h"

// Reports the set-up's progress. The main thread calls it often with the fraction that this rank
// has done, and finally once with 1, even after a failure. Returning false cancels the set-up.
typedef struct {
    bool (*goes_on)(void *context, double fraction);
    void *context;
} SetupProgress;

// Fills the field from the initial formula, or keeps what it holds if `from_formula` is false.
// Then marks the solids and checks every fluid cell. `progress` may be NULL. Collective.
bool initial_fill(const Problem *problem, const Field *field, bool from_formula,
                  const SetupProgress *progress, Warnings *warnings, Error *error);

// Once the cells are filled from the initial formula, fills the tracers. Collective.
bool initial_fill_tracers(const Problem *problem, const Solution *solution, Error *error);

// Fills the solution's parted gas from the initial formula. Every rank does all of it.
bool initial_fill_parted_cells(const Problem *problem, const Solution *solution, Error *error);
bool sample_part_tracers(const Problem *problem, const int64_t cell[2], const CellShape *shape,
                         int part, double *fractions, Error *error);

// Both refuse a value at a cell's centre that is not finite.
bool gravity_in_cell(const Problem *problem, Axis axis, const int64_t cell[2], double *value,
                     Error *error);
bool check_tracers_in_cell(const Problem *problem, const int64_t cell[2], Error *error);

// The checks of initial_fill without a field, and those of the area and the ghost cells. A grid of
// millions of cells is checked on evenly spaced rows and columns.
bool initial_check(const Problem *problem, bool from_formula, Error *error);

// Warns where a staircase moves a solid's edge, and of jumps that make cells pair up. Collective.
void initial_survey(const Problem *problem, const Field *field, Warnings *warnings);

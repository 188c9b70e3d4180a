// Values of a problem's formulas on its grid.
#pragma once

#include "core/initial/quadrature.h"

// The value at a cell's centre, or its average by Gauss's rule, as initial.sampling says.
State sample_cell(const Problem *problem, const Integrand *integrand, int64_t column, int64_t row);

bool cell_is_solid(const Problem *problem, int64_t column, int64_t row);

// False, with the reason and the place, if a ghost cell's state is not admissible.
bool check_ghost(const Problem *problem, Side side, const Point *point, Choice ghost, Error *error);

// The area on the faces of a cell along the problem's `area_axis`, and its mean over the cell,
// which must be positive.
typedef struct {
    double low, high, mean;
} CellArea;

bool cell_area(const Problem *problem, int64_t index, CellArea *area, Error *error);

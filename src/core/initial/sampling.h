// Values of a problem's formulas on its grid.
#pragma once

#include "core/initial/quadrature.h"

// A cell's value: the one at its centre, or Gauss's average, as the problem asks.
State sample_cell(const Problem *problem, const Integrand *integrand, int64_t column, int64_t row);

// The centres of some cells, with a margin against rounding.
Region cells_region(const Grid *grid, Box cells, Interval time);
Point cell_point(const Grid *grid, int64_t column, int64_t row, double time);
bool cell_is_solid(const Problem *problem, int64_t column, int64_t row);

// The centre of the ghost cell `depth` cells outside a side (1 is the nearest), on a line across
// it.
Point ghost_point(const Grid *grid, Side side, int64_t line, int depth, double time);
// The interior cell next to that side.
void edge_cell(const Grid *grid, Side side, int64_t line, int64_t cell[2]);
// False, with the reason and the place, if a ghost cell's state is not admissible.
bool check_ghost(const Problem *problem, Side side, const Point *point, Choice ghost, Error *error);

// The area on the faces of a cell along the problem's `area_axis`, and its mean over the cell,
// which must be positive.
typedef struct {
    double low, high, mean;
} CellArea;

bool cell_area(const Problem *problem, int64_t index, CellArea *area, Error *error);

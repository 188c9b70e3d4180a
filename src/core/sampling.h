// Values of a problem's formulas on its grid.
#pragma once

#include "core/problem.h"

// A state as a function of position.
typedef State (*StateFunction)(void *context, const Point *point);

// A cell's value at `time`: the function at its centre, or its average, as the problem asks.
// `uses` tells along which axes it varies. An inadmissible value anywhere is returned as it is.
State sample_cell(const Problem *problem, StateFunction function, void *context, unsigned uses,
                  int64_t column, int64_t row, double time);
State sample_formula(const Problem *problem, Evaluator *evaluator, int role, int64_t column,
                     int64_t row, double time);

Point cell_point(const Grid *grid, int64_t column, int64_t row, double time);
bool cell_is_solid(const Problem *problem, Evaluator *evaluator, int64_t column, int64_t row);

// The centre of the ghost cell `depth` cells outside a side (1 is the nearest), on a line across
// it.
Point ghost_point(const Grid *grid, Side side, int64_t line, int depth, double time);
// The interior cell next to that side.
void edge_cell(const Grid *grid, Side side, int64_t line, int64_t cell[2]);
// False, with the reason and the place, if a ghost cell's state is not admissible.
bool check_ghost(const Problem *problem, Side side, const Point *point, Pick ghost, Error *error);

// The area on the faces of a cell along the problem's `area_axis`, and its mean over the cell,
// which must be positive.
typedef struct {
    double low, high, mean;
} CellArea;

bool cell_area(const Problem *problem, Evaluator *evaluator, int64_t index, CellArea *area,
               Error *error);

// A part of a row. Pieces are numbered from the start of row 0, whatever rows are asked for.
typedef struct {
    int64_t index, row;
    Range columns;
} Piece;

int64_t pieces_per_row(Range columns);

// Calls `work` on pieces of the rows, in parallel, with an evaluator for each thread. The error
// is that of the first piece that failed.
typedef bool (*PieceWork)(void *context, Evaluator *evaluator, Piece piece, Error *error);
bool for_each_piece(const Problem *problem, Range rows, Range columns, PieceWork work,
                    void *context, Error *error);

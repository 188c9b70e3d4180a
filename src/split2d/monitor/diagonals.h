// A look at a large grid takes in only every so many of its diagonals, whoever owns their cells.
#pragma once

#include "split2d/solver.h"

// Fills the margins, so that each cell has its neighbours, and gives the spacing. Collective.
static inline int64_t prepare_diagonals(const Solver *solver) {
    const int64_t most_rows = 64;
    HaloExchange exchange;
    solver_fill_halos(solver, &exchange);
    ranks_finish_exchange(&exchange);
    return divide_up(solver->problem->grid.cells[AXIS_Y], most_rows);
}

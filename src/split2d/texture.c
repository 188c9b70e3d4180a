#include "split2d/texture.h"

// On a large grid, only every so many diagonals are looked at.
enum { MOST_ROWS = 64 };

// Smaller zigzags, as a share of the values, do no harm.
static const double least_zigzag = 0.02;

typedef struct {
    double variation, rates, zigzag;
} Sums;

static void add_face(const Problem *problem, const Field *cells, const int64_t cell[2], Axis axis,
                     Sums *sums) {
    const double *u = field_row(cells, cell[AXIS_Y], 0) + cell[AXIS_X];
    const int64_t next = axis == AXIS_X ? 1 : field_row_stride(cells);
    if (cell[axis] < 1 || cell[axis] + 2 >= problem->grid.cells[axis] || isnan(u[0] + u[next])) {
        return;
    }
    const double jump = u[next] - u[0], before = u[0] - u[-next], after = u[2 * next] - u[next];
    const int denser = fabs(u[next]) > fabs(u[0]);
    const State state = field_get(cells, cell[AXIS_X] + (axis == AXIS_X) * denser,
                                  cell[AXIS_Y] + (axis == AXIS_Y) * denser);
    const double tooth = fmin(fabs(jump), fmin(fabs(before), fabs(after)));
    const bool alternates = (jump > 0 ? before < 0 && after < 0 : before > 0 && after > 0);
    sums->variation += fabs(jump);
    sums->rates += fabs(jump) * problem_signal_speed(problem, state, axis) /
                   grid_spacing(&problem->grid, axis);
    sums->zigzag += alternates && tooth > least_zigzag * fabs(state.q[0]) ? tooth : 0;
}

Texture solver_texture(const Solver *solver) {
    const Problem *problem = solver->problem;
    const Field *cells = &solver->solution.cells;
    const int64_t spacing = divide_up(problem->grid.cells[AXIS_Y], MOST_ROWS);
    HaloExchange exchange;
    solver_fill_margins(solver, &exchange);
    ranks_finish_exchange(&exchange);
    Sums sums = {0};
    for (int64_t row = cells->rows.first; row < cells->rows.end; row++) {
        for (int64_t column = row % spacing; column < cells->columns; column += spacing) {
            for (int axis = 0; axis <= grid_last_axis(&problem->grid); axis++) {
                add_face(problem, cells, (int64_t[]){column, row}, axis, &sums);
            }
        }
    }
    ranks_sum((double *)&sums, sizeof sums / sizeof(double));
    return (Texture){sums.rates / sums.variation, sums.zigzag / sums.variation};
}

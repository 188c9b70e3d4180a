#include "split2d/monitor/oscillation.h"

#include "split2d/monitor/diagonals.h"

// Smaller zigzags, as a share of the values, do no harm.
static const double least_zigzag = 0.02;

typedef struct {
    double variation, rates, zigzag;
} Sums;

static void add_face(const Problem *problem, const Field *cells, const int64_t cell[2], Axis axis,
                     Sums *sums) {
    double u[4];
    if (cell[axis] < 1 || cell[axis] + 2 >= problem->grid.cells[axis]) {
        return;
    }
    for (int i = 0; i < 4; i++) {
        u[i] = field_value(cells, cell[AXIS_X] + (axis == AXIS_X) * (i - 1),
                           cell[AXIS_Y] + (axis == AXIS_Y) * (i - 1), 0);
    }
    if (isnan(u[1] + u[2])) {
        return;
    }
    const double jump = u[2] - u[1], before = u[1] - u[0], after = u[3] - u[2];
    const int denser = fabs(u[2]) > fabs(u[1]);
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
    const int64_t spacing = prepare_diagonals(solver);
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

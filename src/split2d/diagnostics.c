// Sums and extremes over the whole grid. Rows are added in order, whoever owns them, so that the
// bits do not depend on threads or ranks.
#include "split2d/solver.h"

#include <string.h>

double solver_measure_rate(const Solver *solver) {
    const Field *cells = &solver->solution.cells;
    double rate = 0;
#pragma omp parallel num_threads(solver->tiling.threads) reduction(max : rate)
    {
        const uint64_t mode = flush_subnormals();
#pragma omp for schedule(static)
        for (int64_t row = cells->rows.first; row < cells->rows.end; row++) {
            rate = fmax(rate, solver->engine->row_rate(solver->problem, cells, row,
                                                       (Range){0, cells->columns}));
        }
        restore_float_mode(mode);
    }
    ranks_max(&rate, 1);
    return rate;
}

static void sum_rows(const Solver *solver, const Field *before) {
    const Field *cells = &solver->solution.cells;
    const int64_t rows = solver->problem->grid.cells[AXIS_Y];
    memset(solver->row_sums, 0, rows * sizeof(RowSums));
#pragma omp parallel num_threads(solver->tiling.threads)
    {
        const uint64_t mode = flush_subnormals();
#pragma omp for schedule(static)
        for (int64_t row = cells->rows.first; row < cells->rows.end; row++) {
            solver->row_sums[row] = solver->double_engine->row_sums(solver->problem, cells, before,
                                                                    &solver->geometry, row);
        }
        restore_float_mode(mode);
    }
    // Each row is zero on all ranks but one, so this sum is exact.
    ranks_sum((double *)solver->row_sums, rows * (int64_t)(sizeof(RowSums) / sizeof(double)));
}

// Pairwise, which keeps the rounding far below any drift worth seeing.
static RowSums add_rows(const RowSums *sums, int64_t count) {
    if (count == 1) {
        return sums[0];
    }
    RowSums low = add_rows(sums, count / 2);
    const RowSums high = add_rows(sums + count / 2, count - count / 2);
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        low.totals[k] += high.totals[k];
        low.changes[k] += high.changes[k];
        low.sizes[k] += high.sizes[k];
    }
    low.least[0] = fmin(low.least[0], high.least[0]);
    low.least[1] = fmin(low.least[1], high.least[1]);
    return low;
}

// The change while the fastest wave crosses the grid, as a share of each variable's scale.
static double relative_residual(const Solver *solver, const RowSums *sums, double elapsed) {
    const Problem *problem = solver->problem;
    const double steps =
        (double)index_max(problem->grid.cells[AXIS_X], problem->grid.cells[AXIS_Y]) /
        (solver->rate * elapsed);
    const State sizes = {{sums->sizes[0], sums->sizes[1], sums->sizes[2], sums->sizes[3]}};
    const State scales = problem->equations == EQUATIONS_EULER ? state_scales(sizes) : sizes;
    double largest = 0;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        largest =
            sums->changes[k] > 0 ? fmax(largest, steps * sums->changes[k] / scales.q[k]) : largest;
    }
    return largest;
}

static Diagnostics diagnose(const Solver *solver, const Field *before, double elapsed,
                            double *relative) {
    const Grid *grid = &solver->problem->grid;
    const Clock *clock = &solver->solution.clock;
    sum_rows(solver, before);
    const RowSums sums = add_rows(solver->row_sums, grid->cells[AXIS_Y]);
    *relative = relative_residual(solver, &sums, elapsed);
    const double cell_size =
        grid_spacing(grid, AXIS_X) * (grid->dimensions == 2 ? grid_spacing(grid, AXIS_Y) : 1);
    const double cells = (double)grid->cells[AXIS_X] * (double)grid->cells[AXIS_Y];
    const bool gas = solver->problem->equations == EQUATIONS_EULER;
    // Adding zero gives a zero one sign.
    Diagnostics result = {.step = (double)clock->step,
                          .time = clock->time,
                          .dt = clock->dt,
                          .least_density = sums.least[0] + 0,
                          .least_pressure = (gas ? sums.least[1] : -sums.least[1]) + 0};
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        result.totals[k] = sums.totals[k] * cell_size + 0;
        if (elapsed > 0) {
            result.residual = fmax(result.residual, sums.changes[k] / cells / elapsed);
        }
    }
    return result;
}

static bool ends_a_cycle(const Solution *solution) {
    return solution->earlier.memory && solution->clock.step % 2 == 0;
}

static Diagnostics diagnose_step(const Solver *solver, double *relative) {
    const Solution *solution = &solver->solution;
    return ends_a_cycle(solution)
               ? diagnose(solver, &solution->earlier, 2 * solution->clock.dt, relative)
               : diagnose(solver, &solver->spare, solution->clock.dt, relative);
}

Diagnostics solver_diagnostics(const Solver *solver) {
    double relative;
    return diagnose_step(solver, &relative);
}

Diagnostics solver_watch_residual(Solver *solver) {
    Solution *solution = &solver->solution;
    const Diagnostics diagnostics = diagnose_step(solver, &solution->watch.relative_residual);
    if (ends_a_cycle(solution)) {
        field_copy(&solution->earlier, &solution->cells);
    }
    return diagnostics;
}

// Sums and extremes over the whole grid. Rows are added in order, whoever owns them, so that the
// sums are bitwise reproducible with any threads and ranks.
#include "split2d/monitor/totals.h"

#include <string.h>

#include "core/geometry/wall.h"
#include "split2d/area/area.h"
#include "split2d/module.h"

// A pass over this rank's rows.
typedef struct {
    const Solver *solver;
    const Field *before;
    bool replaces_before; // by the cells, once they are compared
} Pass;

static void sum_row(void *context, int64_t index, int thread) {
    const Pass *pass = context;
    const Solver *solver = pass->solver;
    const Field *cells = &solver->solution.cells;
    const int64_t row = cells->rows.first + index;
    const RowVolumes volumes = row_volumes(&solver->physics, row);
    RowSums *sums = &solver->row_sums[row];
    (void)thread;
    const Range disturbed = pass->before == solver->spare ? computed_columns(&solver->tiling, row)
                                                          : field_box(cells).columns;
    *sums = solver->double_engine->row_sums(solver->problem, cells, pass->before, volumes, row,
                                            disturbed);
    FOR_EACH_MODULE(id, solver->problem, add_to_sums) {
        modules[id]->add_to_sums(&solver->physics, volumes, row, sums);
    }
    if (pass->replaces_before) {
        memcpy(field_whole_row(pass->before, row), field_whole_row(cells, row),
               field_row_bytes(cells));
    }
}

static void sum_rows(Pass *pass) {
    const Solver *solver = pass->solver;
    const int64_t rows = solver->problem->grid.cells[AXIS_Y];
    if (ranks_count() > 1) {
        memset(solver->row_sums, 0, rows * sizeof(RowSums));
    }
    work_queue_run(solver->queue, range_length(solver->solution.cells.rows), NULL, sum_row, pass);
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
    for (int tracer = 0; tracer < MAX_TRACERS; tracer++) {
        low.tracers[tracer] += high.tracers[tracer];
    }
    low.least[0] = fmin(low.least[0], high.least[0]);
    low.least[1] = fmin(low.least[1], high.least[1]);
    return low;
}

// The change while the fastest wave crosses the grid, as a fraction of each variable's scale.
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

// Every second step is compared with the start of its cycle, if the solution keeps that.
static Diagnostics diagnose(const Solver *solver, bool starts_cycle, double *relative) {
    const Solution *solution = &solver->solution;
    const Grid *grid = &solver->problem->grid;
    const Clock *clock = &solution->clock;
    const bool ends_cycle = solution->earlier.memory && clock->step % 2 == 0;
    const double elapsed = (ends_cycle && !solution->earlier_is_odd ? 2 : 1) * clock->dt;
    sum_rows(&(Pass){solver, ends_cycle ? &solution->earlier : solver->spare,
                     ends_cycle && starts_cycle});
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
    for (int tracer = 0; tracer < MAX_TRACERS; tracer++) {
        result.tracers[tracer] = sums.tracers[tracer] * cell_size + 0;
    }
    if (gas && solution->has_solid) {
        wall_force(solver->problem, &solution->cells, &solution->cuts, result.force);
    }
    return result;
}

Diagnostics solver_diagnostics(const Solver *solver) {
    double relative;
    return diagnose(solver, false, &relative);
}

Diagnostics solver_measure_residual(Solver *solver) {
    Solution *solution = &solver->solution;
    const Diagnostics result = diagnose(solver, true, &solution->monitor.relative_residual);
    solution->earlier_is_odd = false;
    return result;
}

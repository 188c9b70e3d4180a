// Setting a solver up, and running its sweeps over the tiles.
#include "split2d/solver.h"

#include <omp.h>
#include <stdlib.h>

#include "core/geometry/cut_search.h"
#include "split2d/parallel/halo.h"
#include "split2d/precision.h"
#include "split2d/walls/redistribution.h"

enum { PAGE_BYTES = 4096 };

static Field layout_of(const Problem *problem, int components) {
    return field_layout(&problem->grid, ranks_rows(&problem->grid), components,
                        halo_width(problem));
}

static Field cell_layout(const Problem *problem) {
    return layout_of(problem, equations_components(problem->equations));
}

static bool keeps_slopes(const Problem *problem) {
    return problem->grid.dimensions == 1 && problem_needs(problem).keeps_slopes;
}

// Alternating sweeps settle into a cycle of two steps, so steadiness shows only over two.
static bool keeps_earlier(const Problem *problem) {
    return stops_when_steady(&problem->time) && problem->grid.dimensions == 2 &&
           problem->time.splitting == SPLITTING_STRANG;
}

double solver_bytes(const Problem *problem) {
    const Field wide = cell_layout(problem);
    const Field cells =
        problem->precision == PRECISION_SINGLE ? field_narrow_layout(wide, wide.units) : wide;
    const int copies = 2 + 2 * keeps_slopes(problem) + keeps_earlier(problem);
    const double component = field_bytes(&cells) / cells.components;
    return copies * field_bytes(&cells) +
           (2 * problem->tracer_count + gravity_components(problem)) * component +
           intake_components(problem) * field_bytes(&wide) / wide.components + areas_bytes(problem);
}

// Each thread writes first to the band of rows that it will start on.
static bool create_field(const Solver *solver, Field *field, Field layout, Error *error) {
    *field = layout;
    if (!field_allocate(field, error)) {
        return false;
    }
#pragma omp parallel for schedule(static) num_threads(solver->tiling.threads)
    for (int64_t row = field->rows.first; row < field->rows.end; row++) {
        for (size_t byte = 0; byte < field_row_bytes(field); byte += PAGE_BYTES) {
            field_whole_row(field, row)[byte] = 0;
        }
    }
    return true;
}

static bool create_fields(Solver *solver, Error *error) {
    const Problem *problem = solver->problem;
    const Field layout = cell_layout(problem);
    Solution *solution = &solver->solution;
    return create_field(solver, &solution->cells, layout, error) &&
           (!problem->tracer_count ||
            create_field(solver, &solution->tracers, layout_of(problem, problem->tracer_count),
                         error)) &&
           (!keeps_slopes(problem) || create_field(solver, &solution->slopes, layout, error)) &&
           (!keeps_earlier(problem) || create_field(solver, &solution->earlier, layout, error));
}

static bool create_spare(const Solver *solver, Field *spare, const Field *field, Error *error) {
    Field layout = *field;
    layout.memory = NULL;
    return !field->memory || create_field(solver, spare, layout, error);
}

bool solver_finish_fields(Solver *solver, Error *error) {
    const Problem *problem = solver->problem;
    Solution *solution = &solver->solution;
    if (problem->precision == PRECISION_SINGLE &&
        !narrow_solution(problem, solution, &solver->warnings, error)) {
        return false;
    }
    const int intake = intake_components(problem);
    return ranks_agree(
        create_spare(solver, &solver->spare, &solution->cells, error) &&
            create_spare(solver, &solver->spare_tracers, &solution->tracers, error) &&
            (!intake || create_field(solver, &solver->intake, layout_of(problem, intake), error)) &&
            create_spare(solver, &solver->spare_slopes, &solution->slopes, error),
        error);
}

static bool create_workers(Solver *solver, Error *error) {

    const int threads = solver->tiling.threads;
    solver->workers = allocate(threads, sizeof *solver->workers, error);
    bool ok = solver->workers != NULL;
    // Dealt out one to a thread, so that each thread's memory is near it.
#pragma omp parallel for schedule(static, 1) num_threads(threads)
    for (int thread = 0; thread < threads; thread++) {
#pragma omp critical
        if (ok) {
            Worker *worker = &solver->workers[thread];

            worker->workspace = allocate(1, solver->engine->workspace_bytes, error);
            ok = worker->workspace != NULL;
        }
    }
    return ok;
}

static bool check_slabs(const Problem *problem, Error *error) {
    const int64_t most = problem->grid.cells[AXIS_Y] / halo_width(problem);
    if (ranks_count() > 1 && problem->grid.dimensions == 1) {
        return REFUSE(error,
                      "a 1D problem is one row, which ranks cannot share; run it on one rank");
    }
    if (ranks_count() > 1 && ranks_count() > most) {
        return REFUSE(error,
                      "%d ranks are too many for grid.ny = %lld: with %s each needs %d rows, so "
                      "use at most %lld",
                      ranks_count(), (long long)problem->grid.cells[AXIS_Y], problem->scheme->name,
                      halo_width(problem), (long long)index_max(most, 1));
    }
    return true;
}

bool solver_create(Solver *solver, const Problem *problem, Execution execution, Error *error) {
    const Range rows = ranks_rows(&problem->grid);
    execution.simd = simd_resolve(execution.simd);
    // Uniform cells do change where they have slopes or fall. Areas spare a gas at rest, as sweeps
    // in 2D know.
    execution.skip &= !keeps_slopes(problem) && !problem_has_gravity(problem) &&
                      (!problem->has_area ||
                       (problem->grid.dimensions == 2 && problem->equations == EQUATIONS_EULER));
    *solver =
        (Solver){.problem = problem,
                 .execution = execution,
                 .solution.watch.relative_residual = INFINITY,
                 .halo = problem_needs(problem).halo,
                 .engine = engine_for(execution.simd, problem->equations, problem->precision),
                 .double_engine = engine_for(execution.simd, problem->equations, PRECISION_DOUBLE)};
    const bool ok =
        check_slabs(problem, error) &&
        tiling_create(&solver->tiling, problem, rows, execution.threads, error) &&
        create_fields(solver, error) && create_workers(solver, error) &&
        (solver->queue =
             work_queue_create(execution.rehearses ? 1 : solver->tiling.threads, error)) &&
        boundaries_create(&solver->boundaries, problem, rows, solver->queue, error) &&
        (solver->row_sums = allocate(problem->grid.cells[AXIS_Y], sizeof(RowSums), error)) &&
        areas_create(&solver->areas, problem, error);
    return ranks_agree(ok, error);
}

void solver_free(Solver *solver) {
    work_queue_free(solver->queue);
    for (int thread = 0; solver->workers && thread < solver->tiling.threads; thread++) {
        free(solver->workers[thread].workspace);
    }
    free(solver->workers);
    free(solver->row_sums);
    boundaries_free(&solver->boundaries);
    areas_free(&solver->areas);
    gravity_free(&solver->gravity);
    wall_damping_free(&solver->damping);
    cut_cells_free(&solver->solution.cuts);
    tiling_free(&solver->tiling);
    Field *fields[] = {
        &solver->solution.cells,   &solver->solution.slopes, &solver->solution.earlier,
        &solver->solution.tracers, &solver->spare,           &solver->spare_slopes,
        &solver->spare_tracers,    &solver->intake};
    for (size_t i = 0; i < sizeof fields / sizeof fields[0]; i++) {
        field_free(fields[i]);
    }
    *solver = (Solver){0};
}

void solver_fill_halos(const Solver *solver, HaloExchange *exchange) {
    const Problem *problem = solver->problem;
    const Solution *solution = &solver->solution;
    halo_fill(problem, &solution->slopes);
    halo_fill(problem, &solution->tracers);
    halo_start(problem, &solution->cells, exchange);
}

Report solver_sweep(Solver *solver, const Step *step) {
    HaloExchange exchange;
    solver_fill_halos(solver, &exchange);
    tiling_advance(&solver->tiling, PLAN_INNER, step, solver->engine, solver->queue,
                   solver->workers);
    ranks_finish_exchange(&exchange);
    if (!solver->tiling.has_all_rows) {
        tiling_advance(&solver->tiling, PLAN_OUTER, step, solver->engine, solver->queue,
                       solver->workers);
    }
    return tiling_report(&solver->tiling);
}

// Setting a solver up, and running its sweeps over the tiles.
#include "split2d/solver.h"

#include <omp.h>
#include <stdlib.h>

#include "core/geometry/cut_search.h"
#include "split2d/parallel/halo.h"
#include "split2d/precision.h"
#include "split2d/walls/redistribution.h"

enum { PAGE_BYTES = 4096 };

static Field layout_of(const Problem *problem, FieldId id) {
    return field_layout(&problem->grid, ranks_rows(&problem->grid),
                        field_info(problem, id).components, halo_width(problem));
}

double solver_bytes(const Problem *problem) {
    double bytes = areas_bytes(problem) + gravity_bytes(problem);
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        const unsigned flags = field_info(problem, id).flags;
        Field field = layout_of(problem, id);
        if (problem->precision == PRECISION_SINGLE && !(flags & STAYS_DOUBLE)) {
            field = field_narrow_layout(field, field.units);
        }
        bytes += (flags & IS_ADVANCED ? 2 : 1) * field_bytes(&field);
    }
    return bytes;
}

// Each thread writes first to the band of rows that it will start on.
static bool create_field(const Solver *solver, Field *field, Field layout, Error *error) {
    *field = layout;
    if (!field->components) {
        return true;
    }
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
    bool ok = true;
    for (FieldId id = 0; ok && id < FIELD_COUNT; id++) {
        ok = create_field(solver, &solver->solution.fields[id], layout_of(solver->problem, id),
                          error);
    }
    return ok;
}

bool solver_finish_fields(Solver *solver, Error *error) {
    const Problem *problem = solver->problem;
    Solution *solution = &solver->solution;
    if (problem->precision == PRECISION_SINGLE &&
        !narrow_solution(problem, solution, &solver->warnings, error)) {
        return false;
    }
    bool ok = true;
    for (FieldId id = 0; ok && id < FIELD_COUNT; id++) {
        Field layout = solution->fields[id];
        layout.memory = NULL;
        ok = !(field_info(problem, id).flags & IS_ADVANCED) ||
             create_field(solver, &solver->spare[id], layout, error);
    }
    return ranks_agree(ok, error);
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
            worker->scratch = scratch_create(error);
            ok = worker->workspace && worker->scratch;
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
                 .solution.monitor.relative_residual = INFINITY,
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
        free(solver->workers[thread].scratch);
    }
    free(solver->workers);
    free(solver->row_sums);
    boundaries_free(&solver->boundaries);
    areas_free(&solver->areas);
    gravity_free(&solver->gravity);
    wall_damping_free(&solver->damping);
    cut_cells_free(&solver->solution.cuts);
    tiling_free(&solver->tiling);
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        field_free(&solver->solution.fields[id]);
        field_free(&solver->spare[id]);
    }
    *solver = (Solver){0};
}

void solver_fill_halos(const Solver *solver, HaloExchange *exchange) {
    const Problem *problem = solver->problem;
    const Solution *solution = &solver->solution;
    for (FieldId id = FIELD_cells + 1; id < FIELD_COUNT; id++) {
        if (solver->spare[id].memory) {
            halo_fill(problem, &solution->fields[id]);
        }
    }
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

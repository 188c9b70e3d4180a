// Setting a solver up, and running its sweeps over the tiles.
#include "split2d/solver.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/geometry/cut_search.h"
#include "core/geometry/wall.h"
#include "core/mesh/parallel_loop.h"
#include "split2d/module.h"
#include "split2d/parallel/float_mode.h"
#include "split2d/parallel/halo.h"
#include "split2d/precision.h"

enum { PAGE_BYTES = 4096 };

static int halo_width(const Problem *problem) {
    return problem_needs(problem).halo + 1; // the shock fix looks one cell further
}

static Field layout_of(const Problem *problem, int components) {
    return field_layout(&problem->grid, ranks_rows(&problem->grid), components,
                        halo_width(problem));
}

double solver_bytes(const Problem *problem) {
    const Field wide = layout_of(problem, 1), narrow = field_narrow_layout(wide, wide.units);
    const double component = field_bytes(problem->precision == PRECISION_SINGLE ? &narrow : &wide);
    double bytes = 0;
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        const FieldInfo info = field_info(problem, id);
        bytes += (info.flags & IS_ADVANCED ? 2 : 1) * info.components * component;
    }
    FOR_EACH_MODULE(id, problem, bytes) {
        bytes += modules[id]->bytes(problem, component);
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
    const bool spans_huge_pages = field_bytes(field) > 4 << 20;
#pragma omp parallel for schedule(static) num_threads(solver->tiling.threads) if (spans_huge_pages)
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
        const Field layout = layout_of(solver->problem, field_info(solver->problem, id).components);
        ok = create_field(solver, &solver->solution.fields[id], layout, error);
    }
    return ok;
}

// The fields that a step writes, like those that it reads.
static bool create_spares(Solver *solver, Error *error) {
    bool ok = true;
    for (FieldId id = 0; ok && id < FIELD_COUNT; id++) {
        Field layout = solver->solution.fields[id];
        layout.memory = NULL;
        ok = !(field_info(solver->problem, id).flags & IS_ADVANCED) ||
             create_field(solver, &solver->spare[id], layout, error);
    }
    return ranks_agree(ok, error);
}

static bool create_workers(Solver *solver, Error *error) {
    const int threads = solver->tiling.threads;
    solver->workers = allocate(threads, sizeof *solver->workers, error);
    bool ok = solver->workers != NULL;
    // Each thread is the first to touch its own pages, so they lie near it.
    for (int thread = 0; ok && thread < threads; thread++) {
        Worker *worker = &solver->workers[thread];
        worker->workspace = allocate_pages(solver->engine->workspace_bytes, error);
        worker->scratch = scratch_create(error);
        ok = worker->workspace && worker->scratch;
    }
    return ok;
}

static bool create_modules(Physics *physics, Error *error) {
    bool ok = true;
    FOR_EACH_MODULE(id, physics->problem, is_on) {
        const Module *module = modules[id];
        ok = ok && (physics->states[id] = allocate(1, module->state_bytes, error)) &&
             (!module->create || module->create(physics, error));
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

// The last-level cache. Some systems tell only one of several, and some C libraries none.
static double cache_bytes(void) {
    const double usual = 64 << 20;
#ifdef _SC_LEVEL3_CACHE_SIZE
    return fmax((double)sysconf(_SC_LEVEL3_CACHE_SIZE), usual);
#else
    return usual;
#endif
}

bool solver_create(Solver *solver, const Problem *problem, Execution execution, Error *error) {
    const Range rows = ranks_rows(&problem->grid);
    execution.simd = simd_resolve(execution.simd);
    execution.threads = threads_granted(execution.threads);
    execution.cache_bytes = execution.cache_bytes > 0 ? execution.cache_bytes : cache_bytes();
    execution.skip &= !keeps_slopes(problem); // slopes change uniform cells
    *solver =
        (Solver){.problem = problem,
                 .execution = execution,
                 .active_cells = (double)problem->grid.cells[AXIS_X] * (double)range_length(rows),
                 .solution.monitor.relative_residual = INFINITY,
                 .physics = {problem, &solver->solution},
                 .engine = engine_for(execution.simd, problem->equations, problem->precision),
                 .double_engine = engine_for(execution.simd, problem->equations, PRECISION_DOUBLE)};
    const bool ok =
        check_simd(execution.simd, problem->precision, error) && check_slabs(problem, error) &&
        tiling_create(&solver->tiling, problem, rows, execution.threads, error) &&
        create_fields(solver, error) && create_workers(solver, error) &&
        (solver->queue = solver->physics.queue =
             work_queue_create(solver->tiling.threads, error)) &&
        boundaries_create(&solver->boundaries, problem, rows, solver->queue, error) &&
        (solver->row_sums = allocate(problem->grid.cells[AXIS_Y], sizeof(RowSums), error)) &&
        create_modules(&solver->physics, error);
    return ranks_agree(ok, error);
}

// Staircase walls come from the cells themselves, since an initial file may have solids too.
static bool find_solids(Solver *solver, Warnings *warnings, Error *error) {
    const Problem *problem = solver->problem;
    Solution *solution = &solver->solution;
    CutCells *cuts = &solution->cuts;
    double solid = tiling_find_solids(&solver->tiling, problem, solution);
    ranks_max(&solid, 1);
    solution->has_solid = solid > 0;
    if (problem->has_cut_cell_walls && !solution->has_solid) {
        WARN(warnings, no_solid_cell, problem->solid.origin, ", and no face");
    }
    return !solution->has_solid ||
           (cuts->wall = wall_find(problem, &solution->cells, cuts, error)) != NULL;
}

bool solver_prepare(Solver *solver, Warnings *warnings, Error *error) {
    const Problem *problem = solver->problem;
    bool ok = (problem->precision == PRECISION_DOUBLE ||
               narrow_solution(problem, &solver->solution, warnings, error)) &&
              create_spares(solver, error);
    if (ok) {
        halo_fill(problem, &solver->solution.cells);
    }
    FOR_EACH_MODULE(id, problem, start) {
        ok = ok && modules[id]->start(&solver->physics, warnings, error);
    }
    return ok && find_solids(solver, warnings, error);
}

void solver_free(Solver *solver) {
    free(solver->queue);
    for (int thread = 0; solver->workers && thread < solver->tiling.threads; thread++) {
        free_pages(solver->workers[thread].workspace, solver->engine->workspace_bytes);
        free(solver->workers[thread].scratch);
    }
    free(solver->workers);
    free(solver->row_sums);
    boundaries_free(&solver->boundaries);
    for (ModuleId id = 0; id < MODULE_COUNT; id++) {
        if (solver->physics.states[id] && modules[id]->free) {
            modules[id]->free(solver->physics.states[id]);
        }
        free(solver->physics.states[id]);
    }
    cut_cells_free(&solver->solution.cuts);
    tiling_free(&solver->tiling);
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        field_free(&solver->solution.fields[id]);
        field_free(&solver->spare[id]);
    }
    *solver = (Solver){0};
}

Report solver_sweep_tiles(Solver *solver, const Step *step) {
    HaloExchange exchange;
    halos_start(solver->problem, &solver->solution, &exchange);
    tiling_advance(&solver->tiling, PLAN_INNER, step, solver->engine, solver->queue,
                   solver->workers);
    ranks_finish_exchange(&exchange);
    if (!solver->tiling.has_all_rows) {
        tiling_advance(&solver->tiling, PLAN_OUTER, step, solver->engine, solver->queue,
                       solver->workers);
    }
    return tiling_report(&solver->tiling);
}

Report solver_sweep(Solver *solver, const Step *step) {
    Report report = solver_sweep_tiles(solver, step);
    FOR_EACH_MODULE(id, solver->problem, after_sweeps) {
        const uint64_t mode = flush_subnormals(); // as the sweeps do
        modules[id]->after_sweeps(step, &report);
        restore_float_mode(mode);
    }
    return report;
}

typedef struct {
    const Solver *solver;
    _Atomic double rate;
} RateSearch;

static void measure_row(void *context, int64_t index, int thread) {
    RateSearch *search = context;
    const Solver *solver = search->solver;
    const Box cells = field_box(&solver->solution.cells);
    const double rate = solver->engine->row_rate(solver->problem, &solver->solution.cells,
                                                 cells.rows.first + index, cells.columns);
    double seen = atomic_load(&search->rate);
    (void)thread;
    while (rate > seen && !atomic_compare_exchange_weak(&search->rate, &seen, rate)) {
    }
}

double solver_measure_rate(const Solver *solver) {
    RateSearch search = {solver};
    work_queue_run(solver->queue, range_length(solver->solution.cells.rows), NULL, measure_row,
                   &search);
    double rate = atomic_load(&search.rate);
    ranks_max(&rate, 1);
    return rate;
}

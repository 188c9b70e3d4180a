// The solver's work on walls, outside the sweeps.
#include "split2d/solver.h"

#include "core/geometry/cut_search.h"
#include "core/geometry/wall.h"
#include "split2d/parallel/float_mode.h"
#include "split2d/parallel/halo.h"
#include "split2d/walls/redistribution.h"

bool solver_find_walls(Solver *solver, Error *error) {
    const Problem *problem = solver->problem;
    Solution *solution = &solver->solution;
    CutCells *cuts = &solution->cuts;
    Warnings *warnings = solution->clock.step == 0 ? &solver->warnings : NULL;
    if (problem->has_cut_cell_walls &&
        !cut_cells_find(cuts, problem, &solution->cells, warnings, error)) {
        return false;
    }
    double solid = tiling_find_solids(&solver->tiling, problem, solution, solver->halo);
    ranks_max(&solid, 1);
    solution->has_solid = solid > 0;
    if (problem->has_cut_cell_walls && !solution->has_solid && warnings) {
        WARN(warnings, no_solid_cell, problem->solid.origin, ", and no face");
    }
    return !solution->has_solid || cuts->wall ||
           (cuts->wall = wall_find(problem, &solution->cells, cuts, NULL, 0, error)) != NULL;
}

void solver_finish_walls(const Solver *solver, double dt) {
    const Solution *solution = &solver->solution;
    const uint64_t mode = flush_subnormals(); // as a sweep would, unless it skips
    halo_fill(solver->problem, &solution->cells);
    if (solution->intake.memory) {
        redistribute_tracers(solver->problem, solution, &solver->spare[FIELD_tracers],
                             &solution->intake);
        halo_fill(solver->problem, &solution->tracers);
    }
    damp_at_walls(&solver->damping, solver->problem, solution, &solver->spare[FIELD_cells], dt);
    restore_float_mode(mode);
}

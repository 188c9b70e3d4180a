// The module of cut-cell walls. Staircase walls need none: see sweep/solids.c.
#include "core/geometry/cut_search.h"
#include "split2d/module.h"
#include "split2d/parallel/halo.h"
#include "split2d/walls/cut_flux.h"
#include "split2d/walls/damping.h"
#include "split2d/walls/redistribution.h"

static bool is_on(const Problem *problem) {
    return problem->has_cut_cell_walls;
}

// A cut cell in the halo has neighbours too.
static int halo(const Problem *problem) {
    return problem->tracer_count > 0 ? 2 * REDISTRIBUTION_REACH : 0;
}

static bool start(const Physics *physics, Warnings *warnings, Error *error) {
    Solution *solution = physics->solution;
    return cut_cells_find(&solution->cuts, physics->problem, &solution->cells, warnings, error) &&
           ranks_agree(wall_damping_create(physics->states[MODULE_walls], physics, error), error);
}

static void after_sweeps(const Step *step, const Field *before) {
    const Problem *problem = step->problem;
    Solution *solution = step->physics->solution;
    if (!solution->cuts.exist) {
        return;
    }
    solution->monitor.staircase_steps += falls_back_to_staircase(step);
    halo_fill(problem, &solution->cells);
    if (solution->intake.memory) {
        redistribute_tracers(problem, solution, &before[FIELD_tracers], &solution->intake);
        halo_fill(problem, &solution->tracers);
    }
    damp_at_walls(step->physics->states[MODULE_walls], problem, solution, before, step->dt);
}

// The row's sums have counted its cut cells whole.
static void remove_solid_parts(const Physics *physics, RowVolumes volumes, int64_t row,
                               RowSums *sums) {
    const Solution *solution = physics->solution;
    const CutRun run =
        cut_cells_on_line(&solution->cuts, AXIS_X, row, (Range){0, solution->cells.columns});
    for (const CutCell *cut = run.first; cut != run.end; cut++) {
        const double lost =
            volumes.all * (1 - cut->volume / radial_weight(physics->problem, (double)row + 0.5));
        const State state = field_get(&solution->cells, cut->place[AXIS_X], row);
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            sums->totals[k] -= lost * state.q[k];
        }
        for (int tracer = 0; tracer < physics->problem->tracer_count; tracer++) {
            sums->tracers[tracer] -=
                lost * state.q[DENSITY] *
                field_value(&solution->tracers, cut->place[AXIS_X], row, tracer);
        }
    }
}

static void check_walls(const Check *check) {
    const Problem *problem = check->problem;
    const Solution *solution = check->solution;
    const int64_t step = solution->clock.step;
    // Waves that a stream carries out of the grid have little time to grow.
    const bool returns = problem->periodic[AXIS_X] || problem->periodic[AXIS_Y];
    if (check->is_due && returns && solution->cuts.exist && step >= 1024 &&
        stream_outruns_damping(check->physics->states[MODULE_walls], problem, &solution->cells,
                               check->mean_dt)) {
        WARN_ONCE(check, wall_waves);
    }
    const double steps = solution->monitor.staircase_steps;
    if ((check->is_end || (check->is_due && step >= LONG_RUN)) && solution->cuts.exist &&
        steps >= 8 && 20 * steps > (double)step) {
        WARN_ONCE(check, staircase_retries, solution->clock.time, steps);
    }
}

const Module walls_module = {.is_on = is_on,
                             .state_bytes = sizeof(WallDamping),
                             .halo = halo,
                             .start = start,
                             .free = wall_damping_free,
                             .after_sweeps = after_sweeps,
                             .add_to_sums = remove_solid_parts,
                             .check = check_walls};

// Ghost cells are filled once a sweep, as deep as the whole sweep's stencil. A scheme with several
// stages advances them along with the interior, which for a wall is exact.
#include "split2d/boundary/sweep/ghost_states.h"

#include "split2d/gravity/sweep/gravity_source.h"
#include "split2d/sweep/sweep.h"
#include "split2d/tracers/sweep/advection.h"

INLINE void fill_ghost(const Job *job, const Bundle *bundle, End end, const Ghost *ghosts,
                       int depth) {
    const Ghost ghost = ghosts[depth - 1];
    const int j = end.edge + end.outward * depth, image = end.edge - end.outward * (depth - 1);
    const Mask lanes = mask_from_lanes(end.lanes);
    const Mask wall = equal(ghost.kind, splat(CHOSEN_WALL));
    const Mask outflow = equal(ghost.kind, splat(CHOSEN_OUTFLOW));
    Conserved *cells = bundle->cells, *slopes = bundle->slopes;
    const Conserved open = choose_state(outflow, cells[end.edge], ghost.state);
    cells[j] = choose_state(lanes, choose_state(wall, mirror(cells[image]), open), cells[j]);
    if (slopes) {
        const int outer = depth > 1 ? depth - 1 : 1;
        const Mask sloping = equal(ghosts[outer].kind, splat(CHOSEN_STATE)) &
                             equal(ghosts[outer - 1].kind, splat(CHOSEN_STATE));
        const Conserved rise =
            scale(end.outward, subtract(ghosts[outer].state, ghosts[outer - 1].state));
        const Conserved slope = choose_state(wall, mirror_slope(slopes[image]),
                                             choose_state(sloping, rise, uniform_state(0)));
        slopes[j] = choose_state(lanes, slope, slopes[j]);
    }
    if (area_varies_along(job->step->problem, bundle->axis)) {
        Vector *area_change = job->layers->area_change, *mean_area = job->layers->mean_area;
        mean_area[j] = choose(lanes, mean_area[end.edge], mean_area[j]);
        area_change[j] =
            choose(lanes, choose(wall, -area_change[image], area_change[end.edge]), area_change[j]);
    }
    if (IS_GAS && sweep_has_gravity(job->step, bundle->axis)) {
        balance_ghost(job, bundle, end, depth, ghost.kind);
    }
    job->layers->cut[j] = job->layers->cut[image];
    bundle->along_shock[j] = bundle->along_shock[image];
}

// For lanes that all start at `start`. The two ends go outwards in step, because on a line
// shorter than the halo a wall mirrors the other end's ghost cells.
static void fill_ends(const Job *job, const Bundle *bundle, int64_t start, unsigned lanes) {
    const int halo = job->step->halo;
    const int64_t after = job->step->problem->grid.cells[bundle->axis] - start - bundle->length;
    const int before_edge = (int)index_min(start, halo), after_edge = (int)index_min(after, halo);
    const End ends[2] = {
        {side_low(bundle->axis), lanes, FIRST - before_edge, -1, halo - before_edge},
        {side_high(bundle->axis), lanes, FIRST + bundle->length - 1 + after_edge, 1,
         halo - after_edge}};
    typedef Ghost Halo[MAX_HALO];
    SCRATCH_ARRAY(job, Halo, ghosts, 2);
    for (int i = 0; i < 2; i++) {
        if (ends[i].depth > 0) {
            find_ghosts(job, bundle, ends[i], ghosts[i]);
        }
        if (ends[i].depth > 0 && IS_GAS && tracers_of(job->step)) {
            fill_tracer_ghosts(job, bundle, ends[i], ghosts[i][0].kind);
        }
    }
    for (int depth = 1; depth <= ends[0].depth || depth <= ends[1].depth; depth++) {
        for (int i = 0; i < 2; i++) {
            if (depth <= ends[i].depth) {
                fill_ghost(job, bundle, ends[i], ghosts[i], depth);
            }
        }
    }
}

// Stale values there would set off the repair and stop the bundle from being skipped.
static void fill_unused_lanes(const Job *job, const Bundle *bundle) {
    const Mask used = mask_from_lanes(lanes_below(bundle->lanes));
    const Span span = widen(bundle_span(bundle), job->step->halo);
    Conserved *cells = bundle->cells;
    Vector *area_change =
        area_varies_along(job->step->problem, bundle->axis) ? job->layers->area_change : NULL;
    for (int j = span.first; j < span.end; j++) {
        for (int k = 0; k < COMPONENTS; k++) {
            cells[j].q[k] = choose(used, cells[j].q[k], splat(lane_of(cells[j].q[k], 0)));
        }
        if (area_change) {
            area_change[j] = choose(used, area_change[j], splat(lane_of(area_change[j], 0)));
        }
    }
}

void fill_ghosts(const Job *job, const Bundle *bundle) {
    if (!job->step->problem->periodic[bundle->axis]) {
        for (int lane = 0; lane < (bundle->one_row ? bundle->lanes : 1); lane++) {
            fill_ends(job, bundle, bundle->start + (int64_t)lane * bundle->length,
                      bundle->one_row ? 1U << lane : ALL_LANES);
        }
    }
    if (bundle->lanes < LANES) {
        fill_unused_lanes(job, bundle);
    }
}

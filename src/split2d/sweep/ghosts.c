// Ghost cells are filled once a sweep, as deep as the whole sweep's stencil. A scheme with several
// stages advances them along with the interior, which for a wall is exact.
#include "split2d/sweep/bundle.h"

#include "core/sampling.h"

typedef struct {
    Vector kind; // a PickKind
    Conserved state;
} Ghost;

// A side as some of a bundle's lanes meet it.
typedef struct {
    Side side;
    unsigned lanes;
    int edge;    // the index of the last interior cell
    int outward; // +1 or -1
    int depth;   // of the ghost cells that the bundle's stencil reaches
} End;

static Ghost tabulated_ghost(const Job *job, const Bundle *bundle, Side side, int depth) {
    const GhostTable *table = &job->step->boundaries->tables[side];
    const double *kind = ghost_values(table, bundle->line, depth, GHOST_KIND);
    Ghost ghost = {.kind = bundle->one_row ? splat(*kind) : load(kind)};
    // The tables have left the cache since the last step. The next bundle's part ends here.
    const int ahead = 2 * LANES - 1;
    __builtin_prefetch(kind + ahead);
    for (int k = 0; k < COMPONENTS; k++) {
        const double *value =
            kind + (GHOST_STATE + field_component(bundle->axis, k)) * table->pitch;
        ghost.state.q[k] = bundle->one_row ? splat(*value) : load(value);
        __builtin_prefetch(value + ahead);
    }
    return ghost;
}

// An inadmissible state becomes -∞, which fails the step.
static Ghost evaluated_ghost(const Job *job, const Bundle *bundle, End end, int depth) {
    const Problem *problem = job->step->problem;
    Ghost ghost = {.kind = splat(PICK_OUTFLOW)};
    for (int lane = 0; lane < bundle->lanes; lane++) {
        if (!(end.lanes >> lane & 1) || isnan(bundle->cells[end.edge].q[0][lane])) {
            continue;
        }
        Point point =
            ghost_point(&problem->grid, end.side, bundle->line + (bundle->one_row ? 0 : lane),
                        depth, job->step->time);
        for (int k = 0; k < COMPONENTS; k++) {
            point.inside.q[field_component(bundle->axis, k)] = bundle->cells[end.edge].q[k][lane];
        }
        const Pick pick = problem->formulas.pick(job->evaluator, end.side, &point);
        const bool admissible = state_is_admissible(pick.state, problem->equations);
        ghost.kind[lane] = pick.kind;
        for (int k = 0; k < COMPONENTS; k++) {
            ghost.state.q[k][lane] =
                admissible ? pick.state.q[field_component(bundle->axis, k)] : -INFINITY;
        }
    }
    return ghost;
}

static void fill_ghost(const Job *job, const Bundle *bundle, End end, int depth) {
    const Ghost ghost = job->step->problem->formulas.uses[end.side] & USES_INSIDE
                            ? evaluated_ghost(job, bundle, end, depth)
                            : tabulated_ghost(job, bundle, end.side, depth);
    const int j = end.edge + end.outward * depth, image = end.edge - end.outward * (depth - 1);
    const Mask lanes = mask_from_lanes(end.lanes);
    const Mask wall = equal(ghost.kind, splat(PICK_WALL));
    const Mask outflow = equal(ghost.kind, splat(PICK_OUTFLOW));
    Conserved *cells = bundle->cells, *slopes = bundle->slopes;
    const Conserved open = choose_state(outflow, cells[end.edge], ghost.state);
    cells[j] = choose_state(lanes, choose_state(wall, mirror(cells[image]), open), cells[j]);
    if (slopes) {
        const Conserved slope = choose_state(wall, mirror_slope(slopes[image]), uniform_state(0));
        slopes[j] = choose_state(lanes, slope, slopes[j]);
    }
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
    for (int depth = 1; depth <= ends[0].depth || depth <= ends[1].depth; depth++) {
        for (int i = 0; i < 2; i++) {
            if (depth <= ends[i].depth) {
                fill_ghost(job, bundle, ends[i], depth);
            }
        }
    }
}

// Stale values there would set off the repair and stop the bundle from being skipped.
static void fill_unused_lanes(const Bundle *bundle, Span span, Conserved *cells) {
    const Mask used = mask_from_lanes(lanes_below(bundle->lanes));
    for (int j = span.first; j < span.end; j++) {
        for (int k = 0; k < COMPONENTS; k++) {
            cells[j].q[k] = choose(used, cells[j].q[k], splat(cells[j].q[k][0]));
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
        fill_unused_lanes(bundle, widen(bundle_span(bundle), job->step->halo), bundle->cells);
    }
}

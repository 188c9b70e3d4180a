#include "split2d/walls/sweep/cut_update.h"

#include "split2d/gravity/sweep/gravity_source.h"
#include "split2d/walls/cut_flux.h"

// One line of a bundle.
typedef struct {
    const Step *step;
    const Bundle *bundle;
    const Line *line;
    const Layers *gravity_layers; // NULL without gravity along the sweep
    CutSweep sweep;
    bool is_sound;
    int lane;
    CutRun left; // the cut cells that are still to come
} Walk;

static CutRun cuts_in(const Step *step, const Bundle *bundle, int lane, Span span) {
    const int64_t origin = bundle->start - FIRST;
    return cut_cells_on_line(&step->physics->solution->cuts, bundle->axis, bundle->line + lane,
                             (Range){origin + span.first, origin + span.end});
}

static int index_of(const Bundle *bundle, const CutCell *cut) {
    return FIRST + (int)(cut->place[bundle->axis] - bundle->start);
}

Span mark_cuts(const Job *job, const Bundle *bundle) {
    const Span whole = bundle_span(bundle);
    Span span = {whole.end, whole.first};
    memset(job->layers->cut, 0, sizeof job->layers->cut);
    for (int lane = 0; lane < bundle->lanes; lane++) {
        const CutRun run = cuts_in(job->step, bundle, lane, widen(whole, job->step->halo));
        for (const CutCell *cut = run.first; cut < run.end; cut++) {
            const int j = index_of(bundle, cut);
            job->layers->cut[j] |= 1U << lane;
            if (j >= whole.first - 1 && j <= whole.end) {
                span.first = at_most(span.first, (int)index_max(j - 1, whole.first));
                span.end = (int)index_max(span.end, at_most(j + 2, whole.end));
            }
        }
    }
    return span;
}

static State lane_of(Conserved u, int lane) {
    State state = {{0}};
    for (int k = 0; k < COMPONENTS; k++) {
        state.q[k] = u.q[k][lane];
    }
    return state;
}

static State state_before(const Walk *walk, const int64_t cell[2]) {
    State state = {{0}};
    for (int k = 0; k < COMPONENTS; k++) {
        state.q[k] = real_row(walk->step->from, cell[AXIS_Y],
                              field_component(walk->bundle->axis, k))[cell[AXIS_X]];
    }
    return state;
}

// Beyond the more open face along an axis; the cell itself where there is no such neighbour.
static State state_facing(const Walk *walk, const CutCell *cut, Axis axis) {
    const bool high = cut->open[side_high(axis)] > cut->open[side_low(axis)];
    const Range cells = existing_cells(walk->step->problem, axis);
    int64_t next[2] = {cut->place[AXIS_X], cut->place[AXIS_Y]};
    next[axis] += high ? 1 : -1;
    const bool exists = cut->area[high ? side_high(axis) : side_low(axis)] > 0 &&
                        next[axis] >= cells.first && next[axis] < cells.end;
    return state_before(walk, exists ? next : cut->place);
}

static FaceCell next_cell(Walk *walk, int j) {
    FaceCell cell = {.state = lane_of(walk->bundle->cells[j], walk->lane)};
    if (walk->left.first < walk->left.end && index_of(walk->bundle, walk->left.first) == j) {
        const CutCell *cut = cell.cut = walk->left.first++;
        const Axis axis = walk->bundle->axis;
        const WallStencil start = {
            state_before(walk, cut->place),
            {state_facing(walk, cut, axis), state_facing(walk, cut, axis_across(axis))}};
        cell.base = wall_flux(&walk->sweep, cut, &start, cell.state);
    }
    return cell;
}

// Beyond a wall boundary, the geometry is mirrored with the gas.
static void reflect_in_wall(const Walk *walk, int j, FaceCell *ghost, FaceCell inside) {
    const Axis axis = walk->bundle->axis;
    const Range cells = existing_cells(walk->step->problem, axis);
    const int64_t position = walk->bundle->start + j - FIRST;
    if (position >= cells.first && position < cells.end) {
        return;
    }
    bool mirrors = true;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        const double sign = k == MOMENTUM_X ? -1 : 1;
        inside.state.q[k] *= sign;
        inside.base.q[k] *= -sign;
        mirrors &= inside.state.q[k] == ghost->state.q[k];
    }
    const int face = position < cells.first ? j : j - 1;
    *ghost = mirrors || (walk->gravity_layers &&
                         walk->gravity_layers->wall_faces[face] >> walk->lane & 1)
                 ? inside
                 : *ghost;
}

// The work that gravity does on a unit of mass, from the centre of a cell beside face j to that
// face.
static double potential_drop_to_face(const Walk *walk, int j, int cell) {
    return walk->gravity_layers->potential_drop[j + cell][walk->lane] * (cell ? -1 : 1);
}

static void pass_face(const Walk *walk, int j, FaceCell left, FaceCell right, State excess[2]) {
    const State flux = lane_of(net_flux_on(walk->line->net_flux, j), walk->lane);
    FaceCell cells[2] = {left, right};
    for (int i = 0; i < 2; i++) {
        cells[i].side = i ? side_low(walk->bundle->axis) : side_high(walk->bundle->axis);
        if (walk->gravity_layers) {
            extrapolate_to_face(&walk->sweep, &cells[i], potential_drop_to_face(walk, j, i));
        }
        cells[i].base = cells[i].cut ? cells[i].base : flux;
    }
    for (int i = 0; i < 2; i++) {
        if (!cells[i].cut) {
            reflect_in_wall(walk, j + i, &cells[i], cells[!i]);
        }
    }
    cut_face_excess(&walk->sweep, cells, flux, excess);
    // Tracers are advected by the mass that really crosses, for each unit of the whole face.
    const int known = cells[0].cut == NULL;
    const double area = cells[known].cut->area[cells[known].side],
                 open = cells[known].cut->open[cells[known].side];
    walk->line->net_flux->q[DENSITY][j][walk->lane] =
        area > 0 ? (Real)(open * (cells[known].base.q[DENSITY] + excess[known].q[DENSITY] / area))
                 : 0;
    for (int i = 0; walk->gravity_layers && i < 2; i++) {
        excess[i].q[ENERGY] -= potential_drop_to_face(walk, j, i) * excess[i].q[DENSITY];
    }
}

// `loss` is the difference of the excesses on its two faces.
static void update_cell(Walk *walk, int j, const FaceCell *cell, State loss) {
    const Problem *problem = walk->step->problem;
    const Bundle *bundle = walk->bundle;
    const int lane = walk->lane;
    const int64_t row = bundle->axis == AXIS_X ? bundle->line + lane : bundle->start + j - FIRST;
    if (cell->cut && problem->symmetry == SYMMETRY_AXIAL && bundle->axis == AXIS_Y) {
        // The faces also grow with the radius, and there the gas's own pressure pushes back.
        const Gas halfway = gas_from_state(lane_of(walk->line->cells[j], lane), problem->eos);
        State carried = cell->base;
        carried.q[MOMENTUM_X] -= walk->sweep.lambda * halfway.pressure;
        // No more stiffly than in a whole cell on the axis.
        carried.q[MOMENTUM_X] *= smaller(1, 2 * cell->cut->volume / cell->cut->fraction);
        loss = state_plus(loss, cell->cut->fraction, carried);
    }
    const double volume = cut_cell_volume(problem, cell->cut, row);
    const State state =
        state_plus(cell->cut ? cell->state : lane_of(bundle->updated[j], lane), -1 / volume, loss);
    Conserved *updated = &bundle->updated[j];
    for (int k = 0; k < COMPONENTS; k++) {
        updated->q[k][lane] = (Real)state.q[k];
    }
    if (!(mask_lanes(is_admissible(*updated)) >> lane & 1)) {
        updated->q[0][lane] = NAN;
        walk->is_sound = false;
    }
}

// From the cell before the next cut one, to the first face between two whole cells.
static void walk_stretch(Walk *walk) {
    const Span span = walk->line->span;
    int j = index_of(walk->bundle, walk->left.first) - 1;
    FaceCell left = next_cell(walk, j);
    State gain = {{0}};
    for (bool goes_on = true; goes_on; j++) {
        const FaceCell right = j <= span.end ? next_cell(walk, j + 1) : (FaceCell){0};
        State excess[2] = {{{0}}};
        goes_on = left.cut || right.cut;
        if (goes_on && j >= span.first - 1 && j < span.end) {
            pass_face(walk, j, left, right, excess);
        }
        if (j >= span.first && j < span.end) {
            update_cell(walk, j, &left, state_plus(excess[0], -1, gain));
        }
        left = right;
        gain = excess[1];
    }
}

bool update_cuts(const Job *job, const Bundle *bundle, const Line *line) {
    const Step *step = job->step;
    Walk walk = {step,
                 bundle,
                 line,
                 sweep_has_gravity(step, bundle->axis) ? job->layers : NULL,
                 .sweep = {step->problem, bundle->axis, line->lambda,
                           lambda_along(step, axis_across(bundle->axis)), step->courant,
                           falls_back_to_staircase(step), step->needs.rings_at_walls,
                           !step->positivity_retry},
                 .is_sound = true};
    for (; walk.lane < bundle->lanes; walk.lane++) {
        walk.left = cuts_in(step, bundle, walk.lane, widen(line->span, 1));
        while (walk.left.first < walk.left.end) {
            walk_stretch(&walk);
        }
    }
    return walk.is_sound;
}

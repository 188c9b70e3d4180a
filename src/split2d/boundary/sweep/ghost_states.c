// A boundary's formula gives the true state at some time within the step, and a sweep needs ghost
// cells for its own start. So the state is taken back by the change that the sweep will make to it,
// which keeps the boundary second order.
#include "split2d/boundary/sweep/ghost_states.h"

#include "schemes/limiters.h"

// An end, with what a sweep does there.
typedef struct {
    End end;
    Law law;
    Real lambda; // from the sweep's start to the table's time
    Vector area_change;
    Primitive gravity; // what gravity adds, for a λ of one
} Edge;

static Ghost tabulated_ghost(const Job *job, const Bundle *bundle, Side side, int depth) {
    const GhostTable *table = &job->step->boundaries->tables[side];
    const double *kind = ghost_values(table, bundle->line, depth, GHOST_KIND);
    Ghost ghost = {.kind = bundle->one_row ? splat(*kind) : load_scaled(kind, 1)};
    // The tables have left the cache since the last step. The next bundle's part ends here.
    const int ahead = 2 * LANES - 1;
    __builtin_prefetch(kind + ahead);
    for (int k = 0; k < COMPONENTS; k++) {
        const double *value =
            kind + (GHOST_STATE + field_component(bundle->axis, k)) * table->pitch;
        const double factor = BY_PRECISION(1, 1 / unit_of(job->step->from->units, k));
        ghost.state.q[k] = bundle->one_row ? splat(*value * factor) : load_scaled(value, factor);
        __builtin_prefetch(value + ahead);
    }
    return ghost;
}

// An inadmissible state becomes -∞, which fails the step.
static Ghost evaluated_ghost(const Job *job, const Bundle *bundle, End end, Conserved inside) {
    const Boundaries *boundaries = job->step->boundaries;
    const Problem *problem = job->step->problem;
    const Units units = job->step->from->units;
    Ghost ghost = {.kind = splat(CHOSEN_OUTFLOW)};
    for (int lane = 0; lane < bundle->lanes; lane++) {
        if (!(end.lanes >> lane & 1) || isnan(lane_of(inside.q[0], lane))) {
            continue;
        }
        Point point =
            boundary_point(boundaries, end.side, bundle->line + (bundle->one_row ? 0 : lane), 1,
                           boundaries->tables[end.side].time);
        for (int k = 0; k < COMPONENTS; k++) {
            point.inside.q[field_component(bundle->axis, k)] =
                lane_of(inside.q[k], lane) * unit_of(units, k);
        }
        const Choice choice = formulas_choice(&problem->formulas, end.side, &point);
        const bool admissible = state_is_admissible(choice.state, problem->equations);
        set_lane(&ghost.kind, lane, choice.kind);
        for (int k = 0; k < COMPONENTS; k++) {
            set_lane(&ghost.state.q[k], lane,
                     admissible
                         ? choice.state.q[field_component(bundle->axis, k)] / unit_of(units, k)
                         : -INFINITY);
        }
    }
    return ghost;
}

static Primitive least_slope(Primitive a, Primitive b) {
    for (int k = 0; k < COMPONENTS; k++) {
        a.q[k] = minmod(a.q[k], b.q[k]);
    }
    return a;
}

// What the sweep takes from a state by the table's time. Slopes are per cell, and outwards.
static Primitive drift(const Edge *edge, Primitive w, Primitive slope) {
    const Primitive loss = add(
        scale(edge->end.outward, primitive_jacobian_times(edge->law, w, specific_volume(w), slope)),
        scale_lanes(edge->area_change, primitive_convective_flux(edge->law, w)));
    return scale(edge->lambda, subtract(loss, edge->gravity));
}

// Without a change, or with one that would make it inadmissible, the state stays bitwise the same.
static Conserved changed_by(Law law, Conserved u, Primitive change) {
    const Conserved changed = to_conserved(law, add(to_primitive(law, u), change));
    Mask differs = mask_from_lanes(0);
    for (int k = 0; k < COMPONENTS; k++) {
        differs |= greater(magnitude(change.q[k]), splat(0));
    }
    return choose_state(differs & is_admissible(changed), changed, u);
}

// The slope of the parabola through three cells, `offset` cells from the middle one and halfway
// through the drift. It is limited, so that a jump among them gives none.
static Primitive parabola_slope(const Edge *edge, const Primitive *w, int offset) {
    Primitive slope, curvature;
    for (int k = 0; k < COMPONENTS; k++) {
        const Vector before = w[0].q[k] - w[-1].q[k], after = w[1].q[k] - w[0].q[k];
        const Vector bound = 4 * min(magnitude(before), magnitude(after));
        slope.q[k] = max(-bound, min(0.5 * (before + after), bound));
        curvature.q[k] = max(-bound, min(after - before, bound));
    }
    const Primitive carried =
        primitive_jacobian_times(edge->law, w[0], specific_volume(w[0]), curvature);
    return add(slope, add(scale(offset, curvature),
                          scale(0.5 * edge->end.outward * edge->lambda, carried)));
}

// A solution has slopes of its own.
static void take_solution_back(const Job *job, const Edge *edge, int depth, Ghost *ghosts) {
    SCRATCH_ARRAY(job, Primitive, w, MAX_HALO);
    Mask states = mask_from_lanes(ALL_LANES);
    for (int i = 0; i < depth; i++) {
        w[i] = to_primitive(edge->law, ghosts[i].state);
        states &= equal(ghosts[i].kind, splat(CHOSEN_STATE));
    }
    for (int i = 0; i < depth; i++) {
        const int middle = i == 0 ? 1 : at_most(i, depth - 2);
        const Primitive slope =
            choose_state(states, parabola_slope(edge, &w[middle], i - middle), uniform_state(0));
        ghosts[i].state = changed_by(edge->law, ghosts[i].state, drift(edge, w[i], slope));
    }
}

// The limited slope of the last three cells; none where they are not all fluid, and none for a
// scheme that takes a ghost cell's value for the face's.
static Primitive inner_slope(const Job *job, const Bundle *bundle, const Edge *edge) {
    Primitive w[3];
    Mask fluid = mask_from_lanes(ALL_LANES);
    if (job->step->positivity_retry || job->step->needs.order == 1 ||
        job->step->problem->grid.cells[bundle->axis] < 3) {
        return uniform_state(0);
    }
    for (int i = 0; i < 3; i++) {
        w[i] = to_primitive(edge->law, bundle->cells[edge->end.edge - i * edge->end.outward]);
        fluid &= is_number(w[i].q[0]);
    }
    return choose_state(fluid, least_slope(subtract(w[0], w[1]), subtract(w[1], w[2])),
                        uniform_state(0));
}

// The ghost cells lie on a line through the value on the face. It has the interior's slope, unless
// the way from the last cell to the face is gentler, or the farthest of them would not be like it.
static void extend_from_face(const Job *job, const Bundle *bundle, const Edge *edge,
                             Ghost *ghosts) {
    const End end = edge->end;
    const Law law = edge->law;
    const int halo = job->step->halo;
    const Primitive last = to_primitive(law, bundle->cells[end.edge]),
                    inner = inner_slope(job, bundle, edge);
    const Primitive inner_drift = drift(edge, last, inner);
    const Ghost face = job->step->problem->formulas.uses[end.side] & USES_INSIDE
                           ? evaluated_ghost(job, bundle, end,
                                             changed_by(law, bundle->cells[end.edge],
                                                        subtract(scale(0.5, inner), inner_drift)))
                           : tabulated_ghost(job, bundle, end.side, 1);
    const Primitive w = to_primitive(law, face.state);
    Primitive slope = least_slope(scale(4, subtract(add(w, inner_drift), last)), inner);
    slope =
        scale_lanes(1 / max((Real)(2 * halo) * relative_change(law, w, slope), splat(1)), slope);
    const Primitive taken = job->step->positivity_retry ? uniform_state(0) : drift(edge, w, slope);
    for (int i = 0; i < halo; i++) {
        ghosts[i] =
            (Ghost){face.kind, changed_by(law, face.state, add(taken, scale(i + 0.5, slope)))};
    }
}

void find_ghosts(const Job *job, const Bundle *bundle, End end, Ghost *ghosts) {
    const Step *step = job->step;
    const GhostTable *table = &step->boundaries->tables[end.side];
    for (int depth = 1; table->kind != BOUNDARY_ON_FACE && depth <= table->depth; depth++) {
        ghosts[depth - 1] = tabulated_ghost(job, bundle, end.side, depth);
    }
    if (table->kind == BOUNDARY_UNIFORM || (table->kind == BOUNDARY_SOLUTION && table->lead == 0)) {
        return;
    }
    Edge edge = {end, law_along(step->problem, bundle->axis),
                 table->lead * lambda_along(step, bundle->axis),
                 area_varies_along(step->problem, bundle->axis) ? job->layers->area_change[end.edge]
                                                                : splat(0)};
    if (sweep_has_gravity(step, bundle->axis)) {
        edge.gravity.q[IS_GAS ? NORMAL : 0] = 2 * job->layers->potential_drop[end.edge];
    }
    if (table->kind == BOUNDARY_ON_FACE) {
        extend_from_face(job, bundle, &edge, ghosts);
    } else {
        take_solution_back(job, &edge, table->depth, ghosts);
    }
}

// A face's mass flux is a slice of the gas upstream of it, and takes that slice's mean share from a
// limited linear profile. Slices never overlap, so shares keep their bounds whatever the fluxes.
#include "split2d/tracers/sweep/advection.h"

#include "core/geometry/cell_shape.h"
#include "core/initial/sampling.h"
#include "schemes/limiters.h"
#include "split2d/tracers/inflow.h"

// What all tracers of a bundle share.
typedef struct {
    const Bundle *bundle;
    const Layers *areas; // as for face_weight
    const Lanes *cut;    // NULL for none
    int halo;
    bool sloped, overflows;         // the second if some slice is more than its cell
    Vector *flux;                   // of mass
    Vector slice[LINE_CAPACITY];    // as a share of the cell upstream
    Vector per_mass[LINE_CAPACITY]; // of the new cell; zero where it is solid or cut
} Carrier;

// The gas that enters at the middle of the step. It then has had half of the other sweep's drift
// too much, or too little.
static void find_inflow(const Job *job, const Bundle *bundle, End end, int lane, Real *shares) {
    const Step *step = job->step;
    const Problem *problem = step->problem;
    const Axis axis = bundle->axis, across = axis_across(axis);
    const int64_t line = bundle->line + (bundle->one_row ? 0 : lane);
    Point point = boundary_point(step->boundaries, end.side, line, 1, step->time + 0.5 * step->dt);
    for (int k = 0; k < COMPONENTS; k++) {
        point.inside.q[field_component(axis, k)] =
            bundle->cells[end.edge].q[k][lane] * unit_of(step->from->units, k);
    }
    const Pick pick = problem->formulas.pick(problem->formulas.source, end.side, &point);
    const double drift = 0.5 * step->dt * pick.state.q[MOMENTUM_X + across] / pick.state.q[DENSITY];
    point.position[axis] = end.outward < 0 ? problem->grid.min[axis] : problem->grid.max[axis];
    if (step->sweeps == 2 && pick.kind == PICK_STATE) {
        const double moved = point.position[across] + (axis == step->first_axis ? drift : -drift);
        point.position[across] =
            problem->periodic[across]
                ? moved
                : larger(problem->grid.min[across], smaller(moved, problem->grid.max[across]));
    }
    const Inflow inflow = {problem, end.side, pick.index, point};
    for (int tracer = 0; pick.kind == PICK_STATE && tracer < problem->tracer_count; tracer++) {
        const double share = inflow_share(&inflow, tracer, step->dt);
        shares[tracer] = (Real)share;
        if (!share_is_admissible(share)) {
            job->report->failed = job->report->has_bad_share = true;
            edge_cell(&problem->grid, end.side, line, job->report->failed_cell);
        }
    }
}

void fill_ghost_shares(const Job *job, const Bundle *bundle, End end, Vector kind) {
    const int count = tracers_of(job->step);
    const unsigned inflows =
        mask_lanes(equal(kind, splat(PICK_STATE)) & is_number(bundle->cells[end.edge].q[DENSITY]));
    Vector ghosts[MAX_TRACERS];
    for (int tracer = 0; tracer < count; tracer++) {
        ghosts[tracer] = bundle->shares[tracer][end.edge];
    }
    for (unsigned left = inflows & end.lanes & lanes_below(bundle->lanes); left; left &= left - 1) {
        const int lane = __builtin_ctz(left);
        Real shares[MAX_TRACERS];
        for (int tracer = 0; tracer < count; tracer++) {
            shares[tracer] = ghosts[tracer][lane];
        }
        find_inflow(job, bundle, end, lane, shares);
        for (int tracer = 0; tracer < count; tracer++) {
            ghosts[tracer][lane] = shares[tracer];
        }
    }
    for (int tracer = 0; tracer < count; tracer++) {
        for (int depth = 1; depth <= end.depth; depth++) {
            Vector *ghost = &bundle->shares[tracer][end.edge + end.outward * depth];
            *ghost = choose(mask_from_lanes(end.lanes), ghosts[tracer], *ghost);
        }
    }
}

Span with_disturbed_shares(const Step *step, const Bundle *bundle, Span span) {
    const Span whole = bundle_span(bundle), stencil = widen(whole, step->halo);
    const unsigned used = lanes_below(bundle->lanes);
    for (int tracer = 0; tracer < tracers_of(step); tracer++) {
        const Vector *shares = bundle->shares[tracer];
        int first = stencil.first + 1, last = stencil.end - 2;
        while (first < stencil.end &&
               !(used & ~mask_lanes(equal(shares[first], shares[first - 1])))) {
            first++;
        }
        while (last >= first && !(used & ~mask_lanes(equal(shares[last], shares[last + 1])))) {
            last--;
        }
        if (first < stencil.end) {
            span = span_join(span, span_clip(widen((Span){first, last + 1}, step->halo), whole));
        }
    }
    return span;
}

INLINE Vector slice_at(const Conserved *cells, const Layers *areas, int j, Vector flux) {
    const Mask rightwards = greater(flux, splat(0));
    const Vector mass = choose(rightwards, cells[j].q[DENSITY], cells[j + 1].q[DENSITY]);
    return areas ? magnitude(flux) *
                       choose(rightwards, face_weight(areas, j, 1), face_weight(areas, j + 1, -1)) /
                       mass
                 : magnitude(flux) / mass;
}

INLINE void measure_slices(Carrier *carrier, Span span, const Layers *areas) {
    const Conserved *cells = carrier->bundle->cells, *updated = carrier->bundle->updated;
    Vector largest = splat(0);
    for (int j = span.first - 1; j < span.end; j++) {
        carrier->slice[j] = slice_at(cells, areas, j, carrier->flux[j]);
        carrier->per_mass[j] = 1 / updated[j].q[DENSITY];
        largest = max(carrier->slice[j], largest);
    }
    carrier->overflows = any(greater(largest, splat(1)));
}

INLINE Mask is_whole(const Carrier *carrier, int j) {
    return is_number(carrier->bundle->cells[j].q[DENSITY]) & ~mask_from_lanes(carrier->cut[j]);
}

static void heed_solids(Carrier *carrier, Span span) {
    const Conserved *cells = carrier->bundle->cells;
    for (int j = span.first - 1; j < span.end; j++) {
        const Mask open = is_number(cells[j].q[DENSITY] + cells[j + 1].q[DENSITY]);
        carrier->flux[j] = choose(open, carrier->flux[j], splat(0));
        carrier->slice[j] = choose(open, carrier->slice[j], splat(0));
        carrier->per_mass[j] = choose(is_whole(carrier, j), carrier->per_mass[j], splat(0));
    }
}

INLINE Vector half_slope_at(const Vector *shares, int j) {
    return half_limited(LIMITER_MC, shares[j] - shares[j - 1], shares[j + 1] - shares[j]);
}

static void find_half_slopes(const Carrier *carrier, const Vector *shares, Span span,
                             Vector *halves) {
    const Conserved *cells = carrier->bundle->cells;
    if (!carrier->sloped) {
        memset(halves, 0, LINE_CAPACITY * sizeof *halves);
        return;
    }
    for (int j = span.first; j < span.end; j++) {
        halves[j] = half_slope_at(shares, j);
    }
    for (int j = span.first; carrier->cut && j < span.end; j++) {
        const Mask clear =
            is_whole(carrier, j) & is_number(cells[j - 1].q[DENSITY] + cells[j + 1].q[DENSITY]);
        halves[j] = choose(clear, halves[j], splat(0));
    }
}

// The mean share of a slice that may reach through several cells, as within a heavy gas's front. A
// cut cell is never emptied.
static Real share_of_long_slice(const Carrier *carrier, const Vector *shares, const Vector *halves,
                                int j, int lane) {
    const Conserved *cells = carrier->bundle->cells;
    const int back = carrier->flux[j][lane] > 0 ? -1 : 1;
    int i = back < 0 ? j : j + 1;
    const Real nearest = shares[i][lane];
    Real slice = carrier->slice[j][lane], left = 1, sum = 0;
    for (int depth = 1 + carrier->sloped; depth < carrier->halo && slice > 1; depth++, i += back) {
        if ((carrier->cut && carrier->cut[i] >> lane & 1) ||
            isnan(cells[i + back].q[DENSITY][lane])) {
            break;
        }
        sum += left / slice * (shares[i][lane] - nearest);
        left -= left / slice;
        slice = (slice - 1) * (cells[i].q[DENSITY] / cells[i + back].q[DENSITY] *
                               face_weight(carrier->areas, i + back, -back) /
                               face_weight(carrier->areas, i, back))[lane];
    }
    const Real rest = slice < 1 ? 1 - slice : 0;
    return nearest +
           (sum + left * (shares[i][lane] - nearest - (Real)back * rest * halves[i][lane]));
}

// The mean share of a face's slice, if that lies within one of the two cells from `shares` on.
INLINE Vector face_share(Vector flux, Vector slice, const Vector *shares, Vector left_half,
                         Vector right_half) {
    const Vector rest = 1 - slice;
    return choose(greater(flux, splat(0)), shares[0] + rest * left_half,
                  shares[1] - rest * right_half);
}

static void find_face_shares(const Carrier *carrier, const Vector *shares, Span span,
                             Vector *faces) {
    Vector halves[LINE_CAPACITY];
    find_half_slopes(carrier, shares, widen(span, carrier->overflows ? carrier->halo - 1 : 1),
                     halves);
    for (int j = span.first - 1; j < span.end; j++) {
        faces[j] =
            face_share(carrier->flux[j], carrier->slice[j], &shares[j], halves[j], halves[j + 1]);
    }
    for (int j = span.first - 1; carrier->overflows && j < span.end; j++) {
        for (unsigned left = mask_lanes(greater(carrier->slice[j], splat(1))); left;
             left &= left - 1) {
            faces[j][__builtin_ctz(left)] =
                share_of_long_slice(carrier, shares, halves, j, __builtin_ctz(left));
        }
    }
}

// For each cut cell, the mass that flows in, or how much more of a tracer that has than its own
// gas. `faces` is NULL for the mass.
static void note_intake(const Step *step, const Carrier *carrier, Span span, int tracer,
                        const Vector *faces) {
    const Bundle *bundle = carrier->bundle;
    for (int j = span.first; j < span.end; j++) {
        for (unsigned left = carrier->cut[j] & bundle->owned; left; left &= left - 1) {
            const int lane = __builtin_ctz(left);
            int64_t cell[2];
            cell[bundle->axis] = bundle->start + j - FIRST;
            cell[axis_across(bundle->axis)] = bundle->line + lane;
            double *total =
                &field_row(step->intake, cell[AXIS_Y], faces ? 1 + tracer : 0)[cell[AXIS_X]];
            *total = bundle->axis == step->first_axis ? 0 : *total;
            for (int high = 0; high < 2; high++) {
                const double height = (double)cell[AXIS_Y] + (bundle->axis == AXIS_X ? 0.5 : high);
                const double mass = larger(0, (high ? -1 : 1) * carrier->flux[j - 1 + high][lane]) *
                                    radial_weight(step->problem, height) *
                                    step->from->units.density;
                *total += mass *
                          (faces ? faces[j - 1 + high][lane] - bundle->shares[tracer][j][lane] : 1);
            }
        }
    }
}

// What a cell's faces bring beyond its own share. So a uniform share keeps its bits.
INLINE Vector surplus(const Vector *flux, const Layers *areas, int j, Vector share, Vector low_face,
                      Vector high_face) {
    return face_weight(areas, j, -1) * flux[j - 1] * (low_face - share) -
           face_weight(areas, j, 1) * flux[j] * (high_face - share);
}

INLINE void update_shares(const Carrier *carrier, const Vector *faces, Span span,
                          const Layers *areas, Vector *shares) {
    for (int j = span.first; j < span.end; j++) {
        shares[j] += surplus(carrier->flux, areas, j, shares[j], faces[j - 1], faces[j]) *
                     carrier->per_mass[j];
    }
}

// The slices, the slopes, the faces and the update in one loop, for a planar line with no solid.
// False, with nothing changed, if a slice is more than its cell.
static bool carry_plainly(const Bundle *bundle, const Vector *flux, Span span, int tracer) {
    const Ahead ahead = bundle->shares_ahead;
    const Conserved *cells = bundle->cells, *updated = bundle->updated;
    Vector *shares = bundle->shares[tracer], old[LINE_CAPACITY];
    const int before = span.first - 1;
    Vector half = half_slope_at(shares, span.first);
    Vector largest = slice_at(cells, NULL, before, flux[before]);
    Vector low_face =
        face_share(flux[before], largest, &shares[before], half_slope_at(shares, before), half);
    for (int j = span.first; j < span.end; j++) {
        fetch_components(ahead, j, (Span){tracer, tracer + 1}, false);
        const Vector slice = slice_at(cells, NULL, j, flux[j]);
        const Vector next_half = half_slope_at(shares, j + 1);
        const Vector high_face = face_share(flux[j], slice, &shares[j], half, next_half);
        old[j] = shares[j];
        shares[j] +=
            surplus(flux, NULL, j, shares[j], low_face, high_face) * (1 / updated[j].q[DENSITY]);
        half = next_half, low_face = high_face, largest = max(slice, largest);
    }
    const bool overflows = any(greater(largest, splat(1)));
    if (RARELY(overflows)) {
        memcpy(&shares[span.first], &old[span.first], (span.end - span.first) * sizeof *shares);
    }
    return !overflows;
}

static void carry_in_stages(const Job *job, const Bundle *bundle, Span span, int first_tracer) {
    const Step *step = job->step;
    const bool notes = bundle->has_solid && step->cuts->exist;
    const bool widens = geometry_widens(step->geometry, bundle->axis);
    Carrier carrier;
    carrier.bundle = bundle;
    carrier.areas = widens ? job->layers : NULL;
    carrier.cut = bundle->has_solid ? job->layers->cut : NULL;
    carrier.flux = job->layers->net_flux.q[DENSITY];
    carrier.halo = step->halo;
    carrier.sloped = !step->first_order;
    if (widens) {
        measure_slices(&carrier, span, job->layers);
    } else {
        measure_slices(&carrier, span, NULL);
    }
    if (bundle->has_solid) {
        heed_solids(&carrier, span);
    }
    if (notes) {
        note_intake(step, &carrier, span, 0, NULL);
    }
    for (int tracer = first_tracer; tracer < tracers_of(step); tracer++) {
        Vector faces[LINE_CAPACITY];
        find_face_shares(&carrier, bundle->shares[tracer], span, faces);
        if (notes) {
            note_intake(step, &carrier, span, tracer, faces);
        }
        if (widens) {
            update_shares(&carrier, faces, span, job->layers, bundle->shares[tracer]);
        } else {
            update_shares(&carrier, faces, span, NULL, bundle->shares[tracer]);
        }
    }
}

void carry_tracers(const Job *job, const Bundle *bundle, Span span) {
    const Step *step = job->step;
    const bool is_plain =
        !step->first_order && !bundle->has_solid && !geometry_widens(step->geometry, bundle->axis);
    int done = 0;
    while (is_plain && done < tracers_of(step) &&
           carry_plainly(bundle, job->layers->net_flux.q[DENSITY], span, done)) {
        done++;
    }
    if (done < tracers_of(step)) {
        carry_in_stages(job, bundle, span, done);
    }
}

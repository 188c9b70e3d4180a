// A face's mass flux is a slice of the gas upstream of it, and takes that slice's mean mass
// fraction from a limited linear profile. Slices never overlap, so mass fractions keep their bounds
// whatever the fluxes.
#include "split2d/tracers/sweep/advection.h"

#include <float.h>

#include "schemes/limiters.h"
#include "split2d/boundary/boundaries.h"
#include "split2d/boundary/inflow.h"

// What all tracers of a bundle share.
typedef struct {
    const Bundle *bundle;
    Scratch *scratch;
    const Layers *areas; // as for face_weight
    int halo;
    bool sloped, overflows;         // the second if some slice is more than its cell
    Vector *flux;                   // of mass
    Vector slice[LINE_CAPACITY];    // as a fraction of the cell upstream
    Vector per_mass[LINE_CAPACITY]; // of the new cell; zero where it is solid
} Advection;

// The gas that enters at the middle of the step. It then has had half of the other sweep's drift
// too much, or too little.
static void find_inflow(const Job *job, const Bundle *bundle, End end, int lane, Vector *ghosts) {
    const Step *step = job->step;
    const Problem *problem = step->problem;
    const Axis axis = bundle->axis, across = axis_across(axis);
    const int64_t line = bundle->line + (bundle->one_row ? 0 : lane);
    Point point = boundary_point(step->boundaries, end.side, line, 1, step->time + 0.5 * step->dt);
    for (int k = 0; k < COMPONENTS; k++) {
        point.inside.q[field_component(axis, k)] =
            lane_of(bundle->cells[end.edge].q[k], lane) * unit_of(step->from->units, k);
    }
    const Choice choice = formulas_choice(&problem->formulas, end.side, &point);
    const double drift =
        0.5 * step->dt * choice.state.q[MOMENTUM_X + across] / choice.state.q[DENSITY];
    point.position[axis] = end.outward < 0 ? problem->grid.min[axis] : problem->grid.max[axis];
    if (step->sweeps == 2 && choice.kind == CHOSEN_STATE) {
        const double moved = point.position[across] + (axis == step->first_axis ? drift : -drift);
        point.position[across] =
            problem->periodic[across]
                ? moved
                : larger(problem->grid.min[across], smaller(moved, problem->grid.max[across]));
    }
    for (int tracer = 0; choice.kind == CHOSEN_STATE && tracer < problem->tracer_count; tracer++) {
        const Inflow inflow = {&problem->formulas, end.side, choice.index, tracer, point};
        const double mass_fraction = inflow_mass_fraction(&inflow, step->dt);
        set_lane(&ghosts[tracer], lane, (Real)mass_fraction);
        if (!mass_fraction_is_admissible(mass_fraction)) {
            job->report->failed = true;
            job->report->cause = "a tracer of the state at the boundary beside it is not finite";
            edge_cell(&problem->grid, end.side, line, job->report->failed_cell);
        }
    }
}

void fill_tracer_ghosts(const Job *job, const Bundle *bundle, End end, Vector kind) {
    const int count = tracers_of(job->step);
    const unsigned inflows = mask_lanes(equal(kind, splat(CHOSEN_STATE)) &
                                        is_number(bundle->cells[end.edge].q[DENSITY]));
    Vector ghosts[MAX_TRACERS];
    for (int tracer = 0; tracer < count; tracer++) {
        ghosts[tracer] = bundle->fractions[tracer][end.edge];
    }
    for (unsigned left = inflows & end.lanes & lanes_below(bundle->lanes); left; left &= left - 1) {
        find_inflow(job, bundle, end, __builtin_ctz(left), ghosts);
    }
    for (int tracer = 0; tracer < count; tracer++) {
        for (int depth = 1; depth <= end.depth; depth++) {
            Vector *ghost = &bundle->fractions[tracer][end.edge + end.outward * depth];
            *ghost = choose(mask_from_lanes(end.lanes), ghosts[tracer], *ghost);
        }
    }
}

Span with_disturbed_tracers(const Step *step, const Bundle *bundle, Span span) {
    const Span whole = bundle_span(bundle), stencil = widen(whole, step->halo);
    const unsigned used = lanes_below(bundle->lanes);
    for (int tracer = 0; tracer < tracers_of(step); tracer++) {
        const Vector *fractions = bundle->fractions[tracer];
        int first = stencil.first + 1, last = stencil.end - 2;
        while (first < stencil.end &&
               !(used & ~mask_lanes(equal(fractions[first], fractions[first - 1])))) {
            first++;
        }
        while (last >= first &&
               !(used & ~mask_lanes(equal(fractions[last], fractions[last + 1])))) {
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

INLINE void measure_slices(Advection *advection, Span span, const Layers *areas) {
    const Conserved *cells = advection->bundle->cells, *updated = advection->bundle->updated;
    Vector largest = splat(0);
    for (int j = span.first - 1; j < span.end; j++) {
        advection->slice[j] = slice_at(cells, areas, j, advection->flux[j]);
        advection->per_mass[j] = 1 / updated[j].q[DENSITY];
        largest = max(advection->slice[j], largest);
    }
    advection->overflows = any(greater(largest, splat(1)));
}

static void heed_solids(Advection *advection, Span span) {
    const Conserved *cells = advection->bundle->cells;
    for (int j = span.first - 1; j < span.end; j++) {
        const Mask open = is_number(cells[j].q[DENSITY] + cells[j + 1].q[DENSITY]);
        advection->flux[j] = choose(open, advection->flux[j], splat(0));
        advection->slice[j] = choose(open, advection->slice[j], splat(0));
        advection->per_mass[j] =
            choose(is_number(cells[j].q[DENSITY]), advection->per_mass[j], splat(0));
    }
}

INLINE Vector half_slope_at(const Vector *fractions, int j) {
    return half_limited(LIMITER_MC, fractions[j] - fractions[j - 1],
                        fractions[j + 1] - fractions[j]);
}

static void find_half_slopes(const Advection *advection, const Vector *fractions, Span span,
                             Vector *halves) {
    const Conserved *cells = advection->bundle->cells;
    if (!advection->sloped) {
        memset(halves, 0, LINE_CAPACITY * sizeof *halves);
        return;
    }
    for (int j = span.first; j < span.end; j++) {
        halves[j] = half_slope_at(fractions, j);
    }
    for (int j = span.first; advection->bundle->has_solid && j < span.end; j++) {
        const Mask clear =
            is_number(cells[j - 1].q[DENSITY] + cells[j].q[DENSITY] + cells[j + 1].q[DENSITY]);
        halves[j] = choose(clear, halves[j], splat(0));
    }
}

// The mean mass fraction of a slice that may reach through several cells, as within a heavy gas's
// front.
static Real fraction_of_long_slice(const Advection *advection, const Vector *fractions,
                                   const Vector *halves, int j, int lane) {
    const Conserved *cells = advection->bundle->cells;
    const int back = lane_of(advection->flux[j], lane) > 0 ? -1 : 1;
    int i = back < 0 ? j : j + 1;
    const Real nearest = lane_of(fractions[i], lane);
    Real slice = lane_of(advection->slice[j], lane), left = 1, sum = 0;
    for (int depth = 1 + advection->sloped; depth < advection->halo && slice > 1;
         depth++, i += back) {
        if (isnan(lane_of(cells[i + back].q[DENSITY], lane))) {
            break;
        }
        sum += left / slice * (lane_of(fractions[i], lane) - nearest);
        left -= left / slice;
        slice = (slice - 1) * lane_of(cells[i].q[DENSITY] / cells[i + back].q[DENSITY] *
                                          face_weight(advection->areas, i + back, -back) /
                                          face_weight(advection->areas, i, back),
                                      lane);
    }
    const Real rest = slice < 1 ? 1 - slice : 0;
    return nearest + (sum + left * (lane_of(fractions[i], lane) - nearest -
                                    (Real)back * rest * lane_of(halves[i], lane)));
}

// The mean mass fraction of a face's slice, if that lies within one of the two cells from
// `fractions` on.
INLINE Vector face_fraction(Vector flux, Vector slice, const Vector *fractions, Vector left_half,
                            Vector right_half) {
    const Vector rest = 1 - slice;
    return choose(greater(flux, splat(0)), fractions[0] + rest * left_half,
                  fractions[1] - rest * right_half);
}

static void find_face_fractions(const Advection *advection, const Vector *fractions, Span span,
                                Vector *faces) {
    SCRATCH(advection, Vector, halves);
    find_half_slopes(advection, fractions,
                     widen(span, advection->overflows ? advection->halo - 1 : 1), halves);
    for (int j = span.first - 1; j < span.end; j++) {
        faces[j] = face_fraction(advection->flux[j], advection->slice[j], &fractions[j], halves[j],
                                 halves[j + 1]);
    }
    for (int j = span.first - 1; advection->overflows && j < span.end; j++) {
        for (unsigned left = mask_lanes(greater(advection->slice[j], splat(1))); left;
             left &= left - 1) {
            set_lane(&faces[j], __builtin_ctz(left),
                     fraction_of_long_slice(advection, fractions, halves, j, __builtin_ctz(left)));
        }
    }
}

// What a cell's faces bring beyond its own mass fraction, so that a uniform one stays bitwise the
// same.
INLINE Vector surplus(const Vector *flux, const Layers *areas, int j, Vector mass_fraction,
                      Vector low_face, Vector high_face) {
    return face_weight(areas, j, -1) * flux[j - 1] * (low_face - mass_fraction) -
           face_weight(areas, j, 1) * flux[j] * (high_face - mass_fraction);
}

INLINE void update_fractions(const Advection *advection, const Vector *faces, Span span,
                             const Layers *areas, Vector *fractions) {
    for (int j = span.first; j < span.end; j++) {
        fractions[j] += surplus(advection->flux, areas, j, fractions[j], faces[j - 1], faces[j]) *
                        advection->per_mass[j];
    }
}

static bool is_within_stencil(const Advection *advection, const Vector *fractions, int j, int lane,
                              Real value) {
    Real least = lane_of(fractions[j], lane), greatest = least;
    for (int i = j - advection->halo; i <= j + advection->halo; i++) {
        if (!isnan(lane_of(advection->bundle->cells[i].q[DENSITY], lane))) {
            least = lane_of(fractions[i], lane) < least ? lane_of(fractions[i], lane) : least;
            greatest =
                lane_of(fractions[i], lane) > greatest ? lane_of(fractions[i], lane) : greatest;
        }
    }
    const Real rounding =
        64 * BY_PRECISION(DBL_EPSILON, FLT_EPSILON) * (greatest > -least ? greatest : -least);
    return !(value < least - rounding || value > greatest + rounding);
}

// A scheme that is not positive can take a slice from beyond the halo, where it is cut short. If a
// mass fraction then leaves its stencil's range, only a shorter step can help.
static void check_long_slices(const Job *job, const Advection *advection, const Vector *faces,
                              Span span, const Vector *fractions) {
    const Bundle *bundle = advection->bundle;
    for (int j = span.first; j < span.end; j++) {
        const Vector next = fractions[j] + surplus(advection->flux, advection->areas, j,
                                                   fractions[j], faces[j - 1], faces[j]) *
                                               advection->per_mass[j];
        const Mask is_long = greater(max(advection->slice[j - 1], advection->slice[j]), splat(1));
        for (unsigned left = mask_lanes(is_long) & lanes_below(bundle->lanes); left;
             left &= left - 1) {
            const int lane = __builtin_ctz(left);
            if (!is_within_stencil(advection, fractions, j, lane, lane_of(next, lane))) {
                fail_in_bundle(job, bundle, j, lane);
            }
        }
    }
}

// The slices, the slopes, the faces and the update in one loop, for a planar line with no solid.
// False, with nothing changed, if a slice is more than its cell.
static bool advect_fused(const Job *job, const Bundle *bundle, Span span, int tracer) {
    SCRATCH(job, Vector, old);
    const Vector *flux = job->layers->net_flux.q[DENSITY];
    const Ahead ahead = bundle->tracers_ahead;
    const Conserved *cells = bundle->cells, *updated = bundle->updated;
    Vector *fractions = bundle->fractions[tracer];
    const int before = span.first - 1;
    Vector half = half_slope_at(fractions, span.first);
    Vector largest = slice_at(cells, NULL, before, flux[before]);
    Vector low_face = face_fraction(flux[before], largest, &fractions[before],
                                    half_slope_at(fractions, before), half);
    for (int j = span.first; j < span.end; j++) {
        fetch_components(ahead, j, (Span){tracer, tracer + 1}, false);
        const Vector slice = slice_at(cells, NULL, j, flux[j]);
        const Vector next_half = half_slope_at(fractions, j + 1);
        const Vector high_face = face_fraction(flux[j], slice, &fractions[j], half, next_half);
        old[j] = fractions[j];
        fractions[j] +=
            surplus(flux, NULL, j, fractions[j], low_face, high_face) * (1 / updated[j].q[DENSITY]);
        half = next_half, low_face = high_face, largest = max(slice, largest);
    }
    const bool overflows = any(greater(largest, splat(1)));
    if (RARELY(overflows)) {
        memcpy(&fractions[span.first], &old[span.first],
               (span.end - span.first) * sizeof *fractions);
    }
    return !overflows;
}

static void advect_in_stages(const Job *job, const Bundle *bundle, Span span, int first_tracer) {
    const Step *step = job->step;
    const bool has_area_source = area_varies_along(step->problem, bundle->axis);
    SCRATCH_ARRAY(job, Advection, advection, 1);
    advection->scratch = job->scratch;
    advection->bundle = bundle;
    advection->areas = has_area_source ? job->layers : NULL;
    advection->flux = job->layers->net_flux.q[DENSITY];
    advection->halo = step->halo;
    advection->sloped = step->needs.order != 1;
    if (has_area_source) {
        measure_slices(advection, span, job->layers);
    } else {
        measure_slices(advection, span, NULL);
    }
    if (bundle->has_solid) {
        heed_solids(advection, span);
    }
    for (int tracer = first_tracer; tracer < tracers_of(step); tracer++) {
        Vector *faces = job->layers->face_fractions[tracer];
        find_face_fractions(advection, bundle->fractions[tracer], span, faces);
        if (advection->overflows) {
            check_long_slices(job, advection, faces, span, bundle->fractions[tracer]);
        }
        if (has_area_source) {
            update_fractions(advection, faces, span, job->layers, bundle->fractions[tracer]);
        } else {
            update_fractions(advection, faces, span, NULL, bundle->fractions[tracer]);
        }
    }
}

void advect_tracers(const Job *job, const Bundle *bundle, Span span) {
    const Step *step = job->step;
    const bool is_plain = step->needs.order != 1 && !bundle->has_solid &&
                          !area_varies_along(step->problem, bundle->axis);
    int done = 0;
    while (is_plain && done < tracers_of(step) && advect_fused(job, bundle, span, done)) {
        done++;
    }
    if (done < tracers_of(step)) {
        advect_in_stages(job, bundle, span, done);
    }
}

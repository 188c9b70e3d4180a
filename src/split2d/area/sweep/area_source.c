// In quasi-1D flow, (Aw)_t + (Af)_x = (0, pA', 0) is solved with the unchanged planar kernel. It is
// given the cells after half a step of the area source, which centres its fluxes in time. Those
// fluxes are then weighted by the face areas, so mass and energy are conserved and gas at rest
// stays at rest.
//
// The kernel's repair cannot see the areas. So a positivity retry has its own, and no half step.
#include "split2d/area/sweep/area_source.h"

#include "schemes/stage.h"
#include "split2d/area/area.h"

// Stored slopes are scaled by the density ratio, or else they could make a cold gas's pressure
// negative.
INLINE void scale_slope(Conserved *slopes, int j, Conserved before, Conserved after) {
    if (COMPONENTS > 1 && slopes) {
        const Vector ratio = after.q[0] / before.q[0];
        slopes[j] = scale_lanes(choose(is_number(ratio), ratio, splat(0)), slopes[j]);
    }
}

void load_areas(const Job *job, const Bundle *bundle) {
    const Step *step = job->step;
    Layers *layers = job->layers;
    load_profile(bundle, &areas_of(step->physics)->faces, AREA_MEAN, step->halo, layers->mean_area);
    load_profile(bundle, &areas_of(step->physics)->faces, AREA_CHANGE, step->halo,
                 layers->area_change);
}

void enter_area_source(const Job *job, const Bundle *bundle, Line *line) {
    Layers *layers = job->layers;
    const Law law = line->law;
    const Real half_lambda = 0.5 * line->lambda;
    const bool positivity_retry = line->positivity_retry;
    const Conserved *cells = line->cells;
    Conserved *slopes = bundle->slopes;
    const Span span = widen(line->span, job->step->halo);
    for (int j = span.first; j < span.end; j++) {
        const Conserved u = cells[j];
        const Conserved half_advanced =
            subtract(u, scale_lanes(half_lambda * layers->area_change[j],
                                    convective_flux(physical_flux(law, u), u)));
        layers->half_advanced[j] =
            positivity_retry ? u : choose_state(is_admissible(half_advanced), half_advanced, u);
        scale_slope(slopes, j, u, layers->half_advanced[j]);
    }
    line->cells = layers->half_advanced;
}

// A₊F₊ - A₋F₋ = ½(A₊ + A₋)(F₊ - F₋) + (A₊ - A₋)·½(F₊ + F₋)
static bool weight_by_areas(const Bundle *bundle, const Layers *layers, Span span) {
    const Conserved *cells = bundle->cells;
    Conserved *updated = bundle->updated, *slopes = bundle->updated_slopes;
    Mask lost = mask_from_lanes(0);
    for (int j = span.first; j < span.end; j++) {
        const Conserved planar = subtract(layers->half_advanced[j], updated[j]);
        const Conserved carried = convective_flux(
            mean(net_flux_on(&layers->net_flux, j - 1), net_flux_on(&layers->net_flux, j)),
            mean(layers->half_advanced[j], updated[j]));
        const Conserved u = subtract(cells[j], add(scale_lanes(layers->mean_area[j], planar),
                                                   scale_lanes(layers->area_change[j], carried)));
        const Mask admissible = is_admissible(u);
        scale_slope(slopes, j, updated[j], u);
        updated[j] = choose_state(admissible, u, uniform_state(NAN));
        lost |= is_number(cells[j].q[0]) & ~admissible;
    }
    return !any(lost);
}

// A new cell is a mixture of three states: one for each face, and one for the area source. This
// keeps the net flux of face j where it leaves both cells' states for that face positive, and else
// lowers it in place.
static Conserved safe_flux(const Job *job, const Bundle *bundle, Law law, Real lambda, int j) {
    const Conserved *u = bundle->cells, flux = net_flux_on(&job->layers->net_flux, j);
    const Vector *mean_area = job->layers->mean_area;
    const Mask has_left = is_number(u[j].q[0]), has_right = is_number(u[j + 1].q[0]);
    const Conserved left = choose_state(has_left, u[j], mirror(u[j + 1]));
    const Conserved right = choose_state(has_right, u[j + 1], mirror(u[j]));
    const Conserved outgoing = subtract(flux, scale(lambda, physical_flux(law, left)));
    const Conserved incoming = subtract(flux, scale(lambda, physical_flux(law, right)));
    const Mask safe = is_admissible(subtract(left, scale_lanes(3 * mean_area[j], outgoing))) &
                      is_admissible(add(right, scale_lanes(3 * mean_area[j + 1], incoming)));
    if (j >= FIRST) {
        job->report->fallback_faces +=
            __builtin_popcount(mask_lanes(has_left & ~safe) & bundle->owned);
    }
    const Conserved kept = choose_state(safe, flux, local_lax_friedrichs(law, lambda, left, right));
    set_net_flux(&job->layers->net_flux, j, kept);
    return kept;
}

// Gas that leaves an axis at one speed cools until rounding loses its pressure. On a Cartesian grid
// its diverging neighbours would heat it. This does the like, in mixing it with its mirror image.
INLINE Conserved warm_near_axis(Conserved u, Vector courant, Vector area_change) {
    const Vector fraction = min(courant * area_change * area_change * 0.0625, splat(0.5));
    return add(u, scale_lanes(fraction, subtract(mirror(u), u)));
}

static void update_in_retry(const Job *job, const Bundle *bundle, Span span) {
    const Layers *layers = job->layers;
    const Law law = law_along(job->step->problem, bundle->axis);
    const Real lambda = lambda_along(job->step, bundle->axis);
    Conserved low = safe_flux(job, bundle, law, lambda, span.first - 1);
    for (int j = span.first; j < span.end; j++) {
        const Conserved high = safe_flux(job, bundle, law, lambda, j);
        const Conserved old = bundle->cells[j], flux = physical_flux(law, old);
        const Conserved borne_by_walls = scale(lambda, subtract(flux, convective_flux(flux, old)));
        Conserved u = subtract(old, add(scale_lanes(layers->mean_area[j], subtract(high, low)),
                                        scale_lanes(layers->area_change[j],
                                                    subtract(mean(low, high), borne_by_walls))));
        u = warm_near_axis(u, lambda * signal_speed(law, old, NORMAL), layers->area_change[j]);
        bundle->updated[j] = choose_state(is_admissible(u), u, uniform_state(NAN));
        low = high;
    }
}

bool leave_area_source(const Job *job, const Bundle *bundle, const Line *line) {
    if (line->positivity_retry) {
        update_in_retry(job, bundle, line->span);
        return false;
    }
    return weight_by_areas(bundle, job->layers, line->span);
}

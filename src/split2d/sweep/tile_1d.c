// A 1D step. The row is cut into pieces, which become the lanes.
//
// In a duct, (Aw)_t + (Af)_x = (0, pA', 0) is solved with the unchanged planar kernel. It is given
// the cells after half a step of widening, which centres its fluxes in time. Those fluxes are then
// weighted by the face areas, so mass and energy are conserved and gas at rest stays at rest.
#include "split2d/sweep/tile.h"

static void widen_half_a_step(const Step *step, const Bundle *bundle, Workspace *workspace) {
    const Law law = law_along(step->problem, AXIS_X);
    const double half_lambda = 0.5 * step->dt / grid_spacing(&step->problem->grid, AXIS_X);
    const Span span = widen(bundle_span(bundle), step->halo);
    load_component(bundle, step->duct, DUCT_STRETCH, 0, workspace->row.stretch);
    load_component(bundle, step->duct, DUCT_WIDENING, step->halo, workspace->row.widening);
    for (int j = span.first; j < span.end; j++) {
        const Conserved u = bundle->cells[j];
        const Conserved widened = subtract(u, scale_lanes(half_lambda * workspace->row.widening[j],
                                                          carried_flux(physical_flux(law, u), u)));
        workspace->row.unwidened[j] = u;
        bundle->cells[j] = choose_state(is_admissible(widened), widened, u);
        bundle->net_flux[j] = uniform_state(0);
    }
}

// A₊F₊ - A₋F₋ = ½(A₊ + A₋)(F₊ - F₋) + (A₊ - A₋)·½(F₊ + F₋)
static void weight_by_areas(const Bundle *bundle, const Workspace *workspace) {
    const Span span = bundle_span(bundle);
    for (int j = span.first; j < span.end; j++) {
        const Conserved planar = subtract(bundle->updated[j], bundle->cells[j]);
        const Conserved carried = carried_flux(mean(bundle->net_flux[j - 1], bundle->net_flux[j]),
                                               mean(bundle->cells[j], bundle->updated[j]));
        const Conserved u = add(workspace->row.unwidened[j],
                                subtract(scale_lanes(workspace->row.stretch[j], planar),
                                         scale_lanes(workspace->row.widening[j], carried)));
        bundle->updated[j] = choose_state(is_admissible(u), u, uniform_state(NAN));
    }
}

static bool advance_pieces(const Job *job, const Bundle *bundle, Workspace *workspace) {
    const Step *step = job->step;
    load_bundle(bundle, step->from, step->halo, bundle->cells);
    if (step->slopes_from) {
        load_bundle(bundle, step->slopes_from, step->halo, bundle->slopes);
    }
    if (step->duct) {
        widen_half_a_step(step, bundle, workspace);
    }
    Span changed;
    const Conserved *result = advance_bundle(job, bundle, false, &changed);
    if (result && step->duct) {
        weight_by_areas(bundle, workspace);
        result = check_bundle(job, bundle, result) ? result : NULL;
    }
    if (!result) {
        return false;
    }
    finish_bundle(job, bundle, result, changed);
    if (step->slopes_to) {
        store_bundle(bundle, bundle->updated_slopes, step->slopes_to);
    }
    return true;
}

void advance_tile_1d(const Job *job, const Tile *tile, Workspace *workspace) {
    const Step *step = job->step;
    Bundle bundle = {.axis = AXIS_X,
                     .start = tile->span[AXIS_X].first,
                     .one_row = true,
                     .has_solid = tile->has_solid,
                     .cells = workspace->cells,
                     .updated = workspace->updated,
                     .along_shock = workspace->marks[AXIS_X][0],
                     .slopes = step->slopes_from ? workspace->row.slopes : NULL,
                     .updated_slopes = step->slopes_to ? workspace->row.updated_slopes : NULL,
                     .net_flux = step->duct ? workspace->row.net_flux : NULL,
                     .repairs = &workspace->repairs};
    // What does not divide among the lanes is left for a last bundle of one cell in each.
    for (int64_t left; (left = tile->span[AXIS_X].end - bundle.start) > 0;
         bundle.start += (int64_t)bundle.lanes * bundle.length) {
        bundle.length = (int)index_max(1, index_min(MAX_SEGMENT, left / LANES));
        bundle.lanes = (int)index_min(LANES, left);
        bundle.owned = lanes_below(bundle.lanes);
        bundle.ahead[0] = bundle_memory(&bundle, step->to, 0);
        bundle.ahead[1] = bundle_memory(&bundle, step->from, 1);
        if (!advance_pieces(job, &bundle, workspace)) {
            return;
        }
    }
}

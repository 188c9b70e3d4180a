// The staggered step of Nessyahu and Tadmor (1988), shared by the central schemes.
//
// A sweep is two half steps. The first puts its result j on x_{j-½}. Seen from one index further
// on, those are the faces of the line, and the second half step lands back on the cells.
#pragma once

#include "schemes/stage.h"

// λg (4.2b): the flux at the half time, with the slope's contribution to the new cell average.
INLINE Conserved modified_flux(Law law, Real lambda, Real slope_weight, Conserved v,
                               Conserved slope, Conserved flux_slope) {
    const Conserved midvalue = subtract(v, scale(0.5 * lambda, flux_slope));
    return add(scale(lambda, physical_flux(law, midvalue)), scale(slope_weight, slope));
}

typedef enum { FIRST_HALF, SECOND_HALF } Half;

// The first half step's results that the second needs, if it reaches `reach` cells beyond the two
// it averages, apart from the repair.
INLINE Span first_half_span(Span span, int reach) {
    return cells_beside(widen(span, REPAIR_ROUNDS + reach));
}

// The first half's fluxes sit in the line's cells, and count half for each face.
INLINE void accumulate_half_step(const Line *line, Half half, const Conserved *flux) {
    accumulate_flux(line, flux, half == FIRST_HALF ? 0.5 : 1, true);
    if (half == FIRST_HALF) {
        accumulate_flux(line, flux + 1, 0.5, true);
    }
}

// 4.2a, given λg over flux_faces(span).
INLINE void staggered_update(const Line *line, Half half, const Conserved *v, Conserved *g,
                             Span span, Conserved *result) {
    update_cells(line, &(Stage){STAGE_STAGGERED, 0.5 * line->lambda, v, g, result, span});
    if (half == FIRST_HALF) {
        // Averaging there and back is a flux of -¼Δv.
        accumulate_flux(line, v, 0.25, false);
        accumulate_flux(line, v + 1, -0.25, true);
    }
    accumulate_half_step(line, half, g);
}

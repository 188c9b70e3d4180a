// The numerical derivatives v' and f' of Nessyahu and Tadmor (1988), section 4.
#pragma once

#include "schemes/limiters.h"
#include "schemes/line.h"

typedef struct {
    Real alpha;  // of the limiter 4.4b; 1 gives 4.4a
    bool uno;    // correct the differences as in 4.4c first
    Real lambda; // of the step that the slopes are for
} SlopeRule;

// Cells on either side that a slope depends on.
INLINE int slope_reach(SlopeRule rule) {
    return rule.uno ? 2 : 1;
}

// v' and f' over `cells`, as the line's options ask.
void central_slopes(const Line *line, SlopeRule rule, const Conserved *v, Span cells,
                    Conserved *slope, Conserved *flux_slope) PER_BUILD(central_slopes);

// 4.4a-b
INLINE Conserved limit_pair(Real alpha, Conserved before, Conserved after) {
    for (int k = 0; k < COMPONENTS; k++) {
        before.q[k] = generalised_minmod(alpha, before.q[k], after.q[k]);
    }
    return before;
}

// λf(v) in each cell, which is λg (4.2b) without slopes.
INLINE void cell_fluxes(Law law, Real lambda, const Conserved *v, Span cells, Conserved *flux) {
    for (int j = cells.first; j < cells.end; j++) {
        flux[j] = scale(lambda, physical_flux(law, v[j]));
    }
}

// The central schemes of Nessyahu and Tadmor (1988), whose equation numbers these are.
#include "schemes/central_slopes.h"
#include "schemes/staggered_step.h"

// λg (4.2b) over `cells`.
static void modified_fluxes(const Line *line, SlopeRule rule, double slope_weight,
                            const Conserved *v, Span cells, Conserved *g) {
    Conserved slope[LINE_CAPACITY];
    const Law law = line->law;
    central_slopes(line, rule, v, cells, slope, g);
    for (int j = cells.first; j < cells.end; j++) {
        g[j] = modified_flux(law, rule.lambda, slope_weight, v[j], slope[j], g[j]);
    }
}

// 4.2
static void half_step(const Line *line, SlopeRule rule, Half half, const Conserved *v, Span span,
                      Conserved *result) {
    Conserved g[LINE_CAPACITY];
    modified_fluxes(line, rule, 1.0 / 8, v, flux_faces(span), g);
    staggered_update(line, half, v, g, span, result);
}

static void two_half_steps(const Line *line, bool uno) {
    Conserved staggered[LINE_CAPACITY];
    const SlopeRule rule = {line->options->alpha, uno, 0.5 * line->lambda};
    half_step(line, rule, FIRST_HALF, line->cells, first_half_span(line->span, slope_reach(rule)),
              staggered);
    half_step(line, rule, SECOND_HALF, staggered + 1, line->span, line->updated);
}

void stg_advance(const Line *line) {
    two_half_steps(line, false);
}

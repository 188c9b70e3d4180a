// The third-order TVD Runge-Kutta method (Zahran 7.2). Each stage covers the halo that the later
// ones need, and is a forward Euler step with its own positivity repair. The stages are mixed with
// positive weights, so the result is positive too.
#include "schemes/runge_kutta.h"

#include "schemes/stage.h"

enum { STAGES = 3 };

// The weight of each stage's Euler step in its result, and of its flux in the step's net flux.
static const Real step_weights[STAGES] = {1, 1.0 / 4, 2.0 / 3};
static const Real flux_weights[STAGES] = {1.0 / 6, 1.0 / 6, 2.0 / 3};

void runge_kutta_advance(const Line *line, FluxFunction *fluxes, int reach) {
    SCRATCH(line, Conserved, flux);
    SCRATCH(line, Conserved, first);
    SCRATCH(line, Conserved, second);
    const int stages = line->options->integrator == INTEGRATOR_EULER ? 1 : STAGES;
    const Conserved *start = line->cells, *u = start;
    for (int stage = 0; stage < stages; stage++) {
        const Span span = widen(line->span, (stages - 1 - stage) * (reach + REPAIR_ROUNDS));
        Conserved *result = stage == stages - 1 ? line->updated : stage == 0 ? first : second;
        fluxes(line, u, flux_faces(span), flux);
        update_cells(line, &(Stage){STAGE_UPWIND, line->lambda, u, flux, result, span});
        accumulate_flux(line, flux, stages == 1 ? 1 : flux_weights[stage], stage > 0);
        // Written as a change, so that a uniform state is preserved bit for bit.
        for (int j = span.first; stage > 0 && j < span.end; j++) {
            result[j] =
                subtract(start[j], scale(step_weights[stage], subtract(start[j], result[j])));
        }
        u = result;
    }
}

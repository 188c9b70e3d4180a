// The MUSCL-Hancock scheme on primitive variables: limited slopes, half a step of the equations
// in quasi-linear form, then a Riemann problem at each face.
#include "schemes/limiters.h"
#include "schemes/riemann_flux.h"
#include "schemes/update.h"

INLINE Primitive limit_each(Limiter limiter, const Primitive *w, int j) {
    Primitive half_slope;
    for (int k = 0; k < COMPONENTS; k++) {
        half_slope.q[k] =
            half_limited(limiter, w[j].q[k] - w[j - 1].q[k], w[j + 1].q[k] - w[j].q[k]);
    }
    return half_slope;
}

// With steep slopes inside it, a slow shock sheds waves and never settles. So it gets minmod.
INLINE Primitive half_slope_at(Limiter limiter, const Primitive *w, int j) {
    const Primitive half_slope = limit_each(limiter, w, j);
    const Mask shock = lies_in_shock(w[j - 1], w[j], w[j + 1]);
    return any(shock) ? choose_state(shock, limit_each(LIMITER_MINMOD, w, j), half_slope)
                      : half_slope;
}

// The values on either side of each face at t + Δt/2.
INLINE void predict_faces(const Line *line, Limiter limiter, Span cells, const Primitive *w,
                          Primitive *left, Primitive *right, Vector *sound) {
    const Law law = line->law;
    const Real lambda = line->lambda;
    for (int j = cells.first; j < cells.end; j++) {
        const Vector cell_sound = sound_speed(law, w[j]);
        const Primitive half_slope = half_slope_at(limiter, w, j);
        const Primitive centre =
            subtract(w[j], scale(lambda, primitive_jacobian_times(law, w[j], half_slope)));
        Primitive low = subtract(centre, half_slope), high = add(centre, half_slope);

        const Mask usable = is_admissible_primitive(low) & is_admissible_primitive(high);
        if (!all(usable)) {
            low = choose_state(usable, low, w[j]);
            high = choose_state(usable, high, w[j]);
        }
        right[j - 1] = low;
        left[j] = high;
        sound[j] = cell_sound;
    }
}

void hancock_advance(const Line *line) {
    Primitive w[LINE_CAPACITY], left[LINE_CAPACITY], right[LINE_CAPACITY];
    Vector sound[LINE_CAPACITY];
    const Law law = line->law;
    const Span faces = flux_faces(line->span), cells = cells_beside(faces);

    for (int j = cells.first - 1; j < cells.end + 1; j++) {
        w[j] = to_primitive(law, line->cells[j]);
    }
    // The default gets a loop of its own, free of the choice.
    if (line->options->limiter == LIMITER_MC) {
        predict_faces(line, LIMITER_MC, cells, w, left, right, sound);
    } else {
        predict_faces(line, line->options->limiter, cells, w, left, right, sound);
    }
    Conserved *flux = w; // reused while it is in cache
    riemann_fluxes(line, faces, left, right, sound, flux);
    finish_step(line, STAGE_UPWIND, flux);
}

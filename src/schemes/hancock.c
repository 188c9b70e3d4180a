// The MUSCL-Hancock scheme on primitive variables: limited slopes, half a step of the equations
// in quasi-linear form, then a Riemann problem at each face.
#include "schemes/limiters.h"
#include "schemes/riemann_flux.h"
#include "schemes/update.h"

// `w` is a cell between its two neighbours.
INLINE Primitive limit_each(Limiter limiter, const Primitive w[3]) {
    Primitive half_slope;
    for (int k = 0; k < COMPONENTS; k++) {
        half_slope.q[k] = half_limited(limiter, w[1].q[k] - w[0].q[k], w[2].q[k] - w[1].q[k]);
    }
    return half_slope;
}

// With steep slopes inside it, a slow shock sheds waves and never settles. So it gets minmod.
INLINE Primitive half_slope_of(Limiter limiter, const Primitive w[3]) {
    const Primitive half_slope = limit_each(limiter, w);
    const Mask shock = lies_in_shock(w[0], w[1], w[2]);
    return RARELY(any(shock)) ? choose_state(shock, limit_each(LIMITER_MINMOD, w), half_slope)
                              : half_slope;
}

// The values on either side of each face at t + Δt/2.
INLINE void predict_faces(const Line *line, Limiter limiter, Span cells, Primitive *left,
                          Primitive *right, Vector *sound) {
    const Law law = line->law;
    const Real lambda = line->lambda;
    const Conserved *u = line->cells;
    Primitive w[3] = {to_primitive(law, u[cells.first - 1]), to_primitive(law, u[cells.first]),
                      to_primitive(law, u[cells.first + 1])};
    for (int j = cells.first; j < cells.end; j++) {
        const Primitive next = to_primitive(law, u[at_most(j + 2, cells.end)]);
        sound[j] = sound_speed(law, w[1]);
        const Primitive half_slope = half_slope_of(limiter, w);
        const Primitive centre =
            subtract(w[1], scale(lambda, primitive_jacobian_times(law, w[1], half_slope)));
        Primitive low = subtract(centre, half_slope), high = add(centre, half_slope);

        const Mask usable = is_admissible_primitive(low) & is_admissible_primitive(high);
        if (RARELY(!all(usable))) {
            low = choose_state(usable, low, w[1]);
            high = choose_state(usable, high, w[1]);
        }
        right[j - 1] = low;
        left[j] = high;
        w[0] = w[1], w[1] = w[2], w[2] = next;
    }
}

void hancock_advance(const Line *line) {
    Primitive left[LINE_CAPACITY], right[LINE_CAPACITY];
    Vector sound[LINE_CAPACITY];
    const Span faces = flux_faces(line->span), cells = cells_beside(faces);
    // The default gets a loop of its own, free of the choice.
    if (line->options->limiter == LIMITER_MC) {
        predict_faces(line, LIMITER_MC, cells, left, right, sound);
    } else {
        predict_faces(line, line->options->limiter, cells, left, right, sound);
    }
    Conserved *flux = left;
    Update update = start_update(line);
    riemann_fluxes(line, faces, left, right, sound, flux, &update);
    finish_update(line, &update, flux);
}

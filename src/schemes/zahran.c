// Zahran's (2007) TVD-ENO schemes, with his equation numbers. As printed they are inconsistent;
// docs/schemes.md says how they are mended here.
#include "schemes/limiters.h"
#include "schemes/reconstruction.h"
#include "schemes/viscosity.h"

// Whether ENO extends its stencil to the left. The side that is `favoured` wins unless its
// difference is more than twice the other's: unbiased ENO wanders into unstable stencils.
INLINE Mask goes_left(Vector left, Vector right, Mask left_is_favoured) {
    return less(magnitude(left), choose(left_is_favoured, splat(2), splat(0.5)) * magnitude(right));
}

// Fourth-order ENO in Newton's form. The favoured stencil is centred on the cell, and its fourth
// cell lies away from the face, which is upwind for the waves that use this value.
INLINE Vector eno4_increment(const Vector *d) {
    const Mask first_left = less(magnitude(d[-1]), magnitude(d[0]));
    const Vector first = choose(first_left, d[-1], d[0]);

    // Second differences at the cells j - 2 to j + 2.
    const Vector s[5] = {d[-2] - d[-3], d[-1] - d[-2], d[0] - d[-1], d[1] - d[0], d[2] - d[1]};
    const Vector second_left = choose(first_left, s[1], s[2]),
                 second_right = choose(first_left, s[2], s[3]);
    const Mask then_left = goes_left(second_left, second_right, ~first_left);
    const Vector second = choose(then_left, second_left, second_right);

    const Mask both_left = first_left & then_left, both_right = ~(first_left | then_left);
    const Vector third_left = second - choose(both_left, s[0], choose(both_right, s[2], s[1]));
    const Vector third_right = choose(both_left, s[2], choose(both_right, s[4], s[3])) - second;
    const Vector third =
        choose(goes_left(third_left, third_right, ~both_left), third_left, third_right);

    return 0.5 * first + choose(first_left, splat(1.0 / 3), splat(-1.0 / 6)) * second +
           choose(both_left, splat(1.0 / 4),
                  choose(both_right, splat(1.0 / 12), splat(-1.0 / 12))) *
               third;
}

typedef enum { FLUX_SECOND_ORDER, FLUX_FOURTH_ORDER, FLUX_TORO } FluxKind;

// D: what a one-step flux of that kind adds to the upwind flux, over |a|, at Courant number c.
INLINE Vector correction(FluxKind kind, Vector c, Vector alpha, Vector upwind, Vector downwind) {
    if (kind == FLUX_SECOND_ORDER) { // 3.6b
        return (0.5 - 0.25 * c) * alpha - 0.125 * (1 + c) * upwind + 0.125 * (1 - c) * downwind;
    }
    const Vector lax_wendroff = 0.5 * (1 - c) * alpha;
    if (kind == FLUX_TORO) {
        return lax_wendroff;
    }
    return lax_wendroff - (1 - c * c) * ((alpha - upwind) * (1.0 / 6) +
                                         (2 - c) * (downwind - 2 * alpha + upwind) * (1.0 / 24));
}

// 5.8d
INLINE Vector flux_limiter(double q, Vector r) {
    return max(max(min(q * r, splat(1)), min(r, splat(q))), splat(0));
}

// The viscous terms of face j: upwind, less twice |ν| times the limited correction.
INLINE Conserved limited_viscosity(ViscosityRule rule, FluxKind kind, double q,
                                   const RoeWaves *waves, int j) {
    Conserved beta = upwind_viscosity(rule, waves[j]);
    for (int k = 0; k < COMPONENTS; k++) {
        const Vector nu = courant_number(rule, waves[j].basis, k), c = magnitude(nu);
        const Vector alpha = waves[j].alpha.q[k];
        const Mask rightwards = greater(nu, splat(0));
        const Vector upwind = choose(rightwards, waves[j - 1].alpha.q[k], waves[j + 1].alpha.q[k]);
        const Vector downwind =
            choose(rightwards, waves[j + 1].alpha.q[k], waves[j - 1].alpha.q[k]);
        const Vector phi = flux_limiter(q, ratio_or_zero(upwind, alpha));
        beta.q[k] -= 2 * c *
                     minmod(phi * correction(kind, c, alpha, upwind, downwind),
                            (1 - c) * minmod(alpha, upwind));
    }
    return beta;
}

// The jumps between the ENO states, and the sums of their fluxes.
static void eno_waves(const Line *line, const Conserved *u, Span faces, RoeWaves *waves,
                      Conserved *flux_sum) {
    Conserved left[LINE_CAPACITY], right[LINE_CAPACITY];
    reconstruct(line, u, faces, 3, eno4_increment, left, right);
    split_face_states(line, faces, left, right, waves, flux_sum);
}

INLINE void tven_fluxes(const Line *line, FluxKind kind, const Conserved *u, Span faces,
                        Conserved *flux) {
    RoeWaves waves[LINE_CAPACITY];
    const ViscosityRule rule = viscosity_rule(line);
    const double q = line->options->q;
    eno_waves(line, u, widen(faces, 1), waves, flux);
    for (int j = faces.first; j < faces.end; j++) {
        const Conserved beta = with_shock_fix(rule, waves[j], shock_lanes(line, j),
                                              limited_viscosity(rule, kind, q, waves, j));
        flux[j] = roe_flux(rule.lambda, flux[j], waves[j].basis, beta);
    }
}

static void tven2_fluxes(const Line *line, const Conserved *u, Span faces, Conserved *flux) {
    tven_fluxes(line, FLUX_SECOND_ORDER, u, faces, flux);
}

static void tven4_fluxes(const Line *line, const Conserved *u, Span faces, Conserved *flux) {
    tven_fluxes(line, FLUX_FOURTH_ORDER, u, faces, flux);
}

static void tventoro_fluxes(const Line *line, const Conserved *u, Span faces, Conserved *flux) {
    tven_fluxes(line, FLUX_TORO, u, faces, flux);
}

// Four cells for ENO, and one for the neighbouring faces.
enum { REACH = 5 };

void tven2_advance(const Line *line) {
    runge_kutta_advance(line, tven2_fluxes, REACH);
}

void tven4_advance(const Line *line) {
    runge_kutta_advance(line, tven4_fluxes, REACH);
}

void tventoro_advance(const Line *line) {
    runge_kutta_advance(line, tventoro_fluxes, REACH);
}

// Zhang and Yu's modified Nessyahu-Tadmor scheme, with their equation numbers. Its slopes come
// from the previous time level, so that each half step has a stencil of two cells.
// A slope here is Δx·u_x.
#include "schemes/central_slopes.h"
#include "schemes/limiters.h"
#include "schemes/staggered_step.h"

// r^α for r from 0 to 1, by the binary digits of α: products for the whole part, roots for the
// rest.
INLINE Vector power(Vector r, Real alpha) {
    Vector result = splat(1);
    const int whole = (int)alpha;
    for (int i = 0; i < whole; i++) {
        result *= r;
    }
    Real fraction = alpha - whole;
    for (int digit = 0; fraction > 0 && digit < 40; digit++) {
        r = root(r);
        fraction *= 2;
        if (fraction >= 1) {
            result *= r;
            fraction -= 1;
        }
    }
    return result;
}

// W (3.5), divided through by the larger slope's power so that it cannot overflow.
INLINE Vector reweighted(Real alpha, Vector a, Vector b) {
    const Mask a_is_smaller = less(magnitude(a), magnitude(b));
    const Vector smaller = choose(a_is_smaller, a, b), larger = choose(a_is_smaller, b, a);
    const Vector weight = power(magnitude(ratio_or_zero(smaller, larger)), alpha);
    return (smaller + weight * larger) / (1 + weight);
}

// 3.5, 3.6 or 3.4.
INLINE Conserved weighted(const SchemeOptions *options, Conserved a, Conserved b) {
    for (int k = 0; k < COMPONENTS; k++) {
        a.q[k] = options->weighting == WEIGHTING_POWER ? reweighted(options->alpha, a.q[k], b.q[k])
                 : options->weighting == WEIGHTING_MINMOD ? minmod(a.q[k], b.q[k])
                                                          : 0.5 * (a.q[k] + b.q[k]);
    }
    return a;
}

// Near the stability limit the weighted slopes hardly damp short waves. In gas so cold that its
// density's slope carries more kinetic than internal energy, those corrupt the pressure, so minmod
// is used there.
INLINE Conserved slope_of(const SchemeOptions *options, Conserved u, Conserved before,
                          Conserved after) {
    const Conserved slope = weighted(options, before, after);
    if (COMPONENTS == 1) {
        return slope;
    }
    u.q[0] /= 1 + magnitude(slope.q[0]) / u.q[0]; // multiplies the kinetic energy by 1 + |ρ'|/ρ
    return choose_state(is_admissible(u), slope, limit_pair(1, before, after));
}

// λg with 2.11, the flux of the CE/SE method: f + (Δt/2)·A·u_t, with A at the old time.
INLINE Conserved linearised_flux(Law law, Real lambda, Conserved u, Conserved slope,
                                 Conserved flux_slope) {
    const Conserved flux =
        subtract(physical_flux(law, u), scale(0.5 * lambda, jacobian_times(law, u, flux_slope)));
    return add(scale(lambda, flux), scale(1.0 / 8, slope));
}

// 2.9 and 2.10; then, unless `new_slope` is NULL, 3.4.
static void half_step(const Line *line, Half half, const Conserved *u, const Conserved *slope,
                      Span span, Conserved *result, Conserved *new_slope) {
    SCRATCH(line, Conserved, g);
    SCRATCH(line, Conserved, advanced);
    const Law law = line->law;
    const SchemeOptions options = *line->options;
    const Real lambda = 0.5 * line->lambda;
    const Span cells = flux_faces(span);
    for (int j = cells.first; j < cells.end; j++) {
        const Conserved flux_slope = jacobian_times(law, u[j], slope[j]); // -Δx·u_t (2.7)
        g[j] = options.linearised ? linearised_flux(law, lambda, u[j], slope[j], flux_slope)
                                  : modified_flux(law, lambda, 1.0 / 8, u[j], slope[j], flux_slope);
        advanced[j] = subtract(u[j], scale(lambda, flux_slope)); // u' = u + Δt·u_t
    }
    staggered_update(line, half, u, g, span, result);
    for (int j = span.first; new_slope && j < span.end; j++) {
        new_slope[j] = slope_of(&options, result[j], scale(2, subtract(result[j], advanced[j - 1])),
                                scale(2, subtract(advanced[j], result[j])));
    }
}

RULES(mnt_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    needs->order = 2;
    // Weightings that damp less than α = 1 let the slopes grow at the very limit.
    const bool undamped = options->weighting == WEIGHTING_NONE ||
                          (options->weighting == WEIGHTING_POWER && options->alpha < 1);
    needs->unlimited = options->weighting == WEIGHTING_NONE;
    needs->stable_cfl = undamped ? 0.99 : 1;
    needs->noisy_option = options->weighting == WEIGHTING_MINMOD ? "weighting" : NULL;
    needs->central = needs->averages_per_step = needs->keeps_slopes = true;
    needs->spurious_currents = true;
}

KERNEL(mnt_advance)(const Line *line) {
    SCRATCH(line, Conserved, fresh);
    SCRATCH(line, Conserved, staggered);
    SCRATCH(line, Conserved, staggered_slope);
    const Conserved *u = line->cells;
    const Span middle = first_half_span(line->span, 0), cells = flux_faces(middle);
    // The first step has no slopes yet, and in 2D the other sweep has made them stale.
    for (int j = cells.first; !line->slopes && j < cells.end; j++) {
        fresh[j] = weighted(line->options, subtract(u[j], u[j - 1]), subtract(u[j + 1], u[j]));
    }
    half_step(line, FIRST_HALF, u, line->slopes ? line->slopes : fresh, middle, staggered,
              staggered_slope);
    half_step(line, SECOND_HALF, staggered + 1, staggered_slope + 1, line->span, line->updated,
              line->updated_slopes);
}

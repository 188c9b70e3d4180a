// Harten's coefficient of numerical viscosity Q(ν), where ν = λa is a wave's Courant number.
#pragma once

#include <float.h>

#include "schemes/roe_waves.h"

typedef struct {
    Law law;
    double lambda;
    Viscosity form;
    double width, curvature; // 2ε and 1/4ε of the entropy fix; both zero without it
} ViscosityRule;

INLINE ViscosityRule viscosity_rule(const Line *line) {
    const double epsilon = line->options->entropy_fix;
    return (ViscosityRule){line->law, line->lambda, line->options->viscosity, 2 * epsilon,
                           epsilon >= DBL_MIN ? 0.25 / epsilon : 0};
}

INLINE Vector courant_number(ViscosityRule rule, Basis basis, int k) {
    return rule.lambda * wave_speed(basis, k);
}

// Q(x) in field k: Harten 5.4, whose ε is zero in a linear field, or x² + ¼.
INLINE Vector viscosity(ViscosityRule rule, int k, Vector x) {
    if (rule.form == VISCOSITY_QUADRATIC) {
        return x * x + 0.25;
    }
    if (is_linear_field(rule.law, k)) {
        return magnitude(x);
    }
    // This is x²/4ε + ε for |x| < 2ε, and |x| beyond.
    const Vector shortfall = max(rule.width - magnitude(x), splat(0));
    return magnitude(x) + shortfall * shortfall * rule.curvature;
}

// Q(ν)α: the viscous terms of the first-order scheme.
INLINE Conserved upwind_viscosity(ViscosityRule rule, RoeWaves waves) {
    Conserved beta = waves.alpha;
    for (int k = 0; k < COMPONENTS; k++) {
        beta.q[k] *= viscosity(rule, k, courant_number(rule, waves.basis, k));
    }
    return beta;
}

// The shock fix. Along a strong shock the linear fields have no viscosity of their own to keep
// neighbouring lines coupled. This gives them that of the fastest wave, in the given lanes.
INLINE Conserved with_shock_fix(ViscosityRule rule, RoeWaves waves, unsigned lanes,
                                Conserved beta) {
    for (int k = 0; lanes && k < COMPONENTS; k++) {
        if (is_linear_field(rule.law, k)) {
            const Vector damped = rule.lambda * fastest_wave(waves.basis) * waves.alpha.q[k];
            beta.q[k] = choose(mask_from_lanes(lanes), damped, beta.q[k]);
        }
    }
    return beta;
}

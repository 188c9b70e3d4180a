// Harten's coefficient of numerical viscosity Q(ν), where ν = λa is a wave's Courant number.
#pragma once

#include <float.h>

#include "schemes/roe_waves.h"

typedef struct {
    double epsilon, curvature; // ε and 1/4ε; both zero without the fix
} EntropyFix;

typedef struct {
    Law law;
    double lambda;
    Viscosity form;
    EntropyWidth width;
    EntropyFix fix;
} ViscosityRule;

INLINE EntropyFix entropy_fix_of(double epsilon) {
    return (EntropyFix){epsilon, epsilon >= FLT_MIN ? 0.25 / epsilon : 0};
}

INLINE ViscosityRule viscosity_rule(const Line *line) {
    const SchemeOptions *options = line->options;
    return (ViscosityRule){line->law, line->lambda, options->viscosity, options->entropy_width,
                           entropy_fix_of(options->entropy_fix)};
}

INLINE bool is_usual(ViscosityRule rule) {
    return rule.form == VISCOSITY_ABS && rule.width == ENTROPY_WIDTH_LOCAL;
}

// The same rule, if it is usual, but with its choices known to the compiler.
INLINE ViscosityRule as_usual(ViscosityRule rule) {
    rule.form = VISCOSITY_ABS;
    rule.width = ENTROPY_WIDTH_LOCAL;
    return rule;
}

INLINE Vector courant_number(ViscosityRule rule, Basis basis, int k) {
    return rule.lambda * wave_speed(basis, k);
}

// Q(x) in field k of a face: x² + ¼, or |x| with an entropy fix in the nonlinear fields.
INLINE Vector viscosity(ViscosityRule rule, Basis basis, int k, Vector x) {
    if (rule.form == VISCOSITY_QUADRATIC) {
        return x * x + 0.25;
    }
    if (is_linear_field(rule.law, k)) {
        return magnitude(x);
    }
    const EntropyFix fix = rule.fix;
    if (rule.width == ENTROPY_WIDTH_LOCAL) {
        // A floor from the face's own speeds, which shrinks with Δt.
        return max(magnitude(x), least_viscosity(basis, fix.epsilon, rule.lambda));
    }
    // Harten 5.4: x²/4ε + ε for |x| < 2ε, and |x| beyond.
    const Vector shortfall = max(2 * fix.epsilon - magnitude(x), splat(0));
    return magnitude(x) + shortfall * shortfall * fix.curvature;
}

// Q(ν)α: the viscous terms of the first-order scheme.
INLINE Conserved upwind_viscosity(ViscosityRule rule, RoeWaves waves) {
    Conserved beta = waves.alpha;
    for (int k = 0; k < COMPONENTS; k++) {
        beta.q[k] *= viscosity(rule, waves.basis, k, courant_number(rule, waves.basis, k));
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

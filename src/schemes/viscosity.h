// Harten's coefficient of numerical viscosity Q(ν), where ν = λa is a wave's Courant number.
#pragma once

#include <float.h>

#include "schemes/roe_waves.h"

typedef struct {
    Real epsilon, curvature; // ε and 1/4ε; both zero without the fix
} EntropyFix;

typedef struct {
    Law law;
    Real lambda;
    Viscosity form;
    EntropyWidth width;
    EntropyFix nonlinear_fix, linear_fix;
} ViscosityRule;

INLINE EntropyFix entropy_fix_of(Real epsilon) {
    return (EntropyFix){epsilon, epsilon >= FLT_MIN ? 0.25 / epsilon : 0};
}

INLINE ViscosityRule viscosity_rule(const Line *line) {
    const SchemeOptions *options = line->options;
    return (ViscosityRule){line->law,
                           line->lambda,
                           options->viscosity,
                           options->entropy_width,
                           entropy_fix_of(options->entropy_fix),
                           entropy_fix_of(options->linear_fix)};
}

INLINE bool is_default_rule(ViscosityRule rule) {
    return rule.form == VISCOSITY_ABS && rule.width == ENTROPY_WIDTH_LOCAL &&
           rule.linear_fix.epsilon == 0;
}

// The same rule, if it is the default, but with its choices known to the compiler.
INLINE ViscosityRule as_default_rule(ViscosityRule rule) {
    rule.form = VISCOSITY_ABS;
    rule.width = ENTROPY_WIDTH_LOCAL;
    rule.linear_fix.epsilon = 0;
    return rule;
}

INLINE Vector courant_number(ViscosityRule rule, Basis basis, int k) {
    return rule.lambda * wave_speed(basis, k);
}

// Whether Q(x) = |x| in field k.
INLINE bool is_exactly_upwind(ViscosityRule rule, int k) {
    return rule.form == VISCOSITY_ABS && is_linear_field(rule.law, k) &&
           rule.linear_fix.epsilon == 0;
}

// Q(x) in field k of a face: x² + ¼, or |x| with an entropy fix.
INLINE Vector viscosity(ViscosityRule rule, Basis basis, int k, Vector x) {
    if (rule.form == VISCOSITY_QUADRATIC) {
        return x * x + 0.25;
    }
    if (is_exactly_upwind(rule, k)) {
        return magnitude(x);
    }
    const EntropyFix fix = is_linear_field(rule.law, k) ? rule.linear_fix : rule.nonlinear_fix;
    if (rule.width == ENTROPY_WIDTH_LOCAL) {
        // A floor from the face's own speeds, which shrinks with Δt.
        return max(magnitude(x), viscosity_floor(basis, fix.epsilon, rule.lambda));
    }
    // Harten 5.4: x²/4ε + ε for |x| < 2ε, and |x| beyond.
    const Vector shortfall = max(2 * fix.epsilon - magnitude(x), splat(0));
    return magnitude(x) + shortfall * shortfall * fix.curvature;
}

// Q(ν + γ)α, given γα. Where Q is |x| or has a plain floor, that needs no division.
INLINE Vector shifted_viscosity(ViscosityRule rule, Basis basis, int k, Vector nu, Vector alpha,
                                Vector shift) {
    const Vector upwind = magnitude(nu * alpha + shift);
    if (is_exactly_upwind(rule, k)) {
        return times_sign(upwind, alpha);
    }
    if (rule.form == VISCOSITY_ABS && rule.width == ENTROPY_WIDTH_LOCAL) {
        return times_sign(max(upwind, viscosity(rule, basis, k, splat(0)) * magnitude(alpha)),
                          alpha);
    }
    return viscosity(rule, basis, k, nu + ratio_or_zero(shift, alpha)) * alpha;
}

// The largest Courant number at which no wave's Q passes `largest`. The local fix keeps Q within
// the Courant number, but 5.4 does not.
INLINE double courant_number_for_viscosity(const SchemeOptions *options, double largest) {
    const double epsilon = options->entropy_width == ENTROPY_WIDTH_STEP ? options->entropy_fix : 0;
    return largest >= 2 * epsilon ? largest : sqrt(4 * epsilon * fmax(largest - epsilon, 0));
}

// Q(ν)α: the viscous terms of the first-order scheme.
INLINE Conserved upwind_viscosity(ViscosityRule rule, RoeWaves waves) {
    Conserved beta = waves.alpha;
    for (int k = 0; k < COMPONENTS; k++) {
        beta.q[k] *= viscosity(rule, waves.basis, k, courant_number(rule, waves.basis, k));
    }
    return beta;
}

// The shock fix. Along a strong shock the linear fields have no viscosity of their own to prevent
// odd-even decoupling (the carbuncle). This gives them that of the fastest wave, in `lanes`.
INLINE Conserved with_shock_fix(ViscosityRule rule, RoeWaves waves, unsigned lanes,
                                Conserved beta) {
    for (int k = 0; RARELY(lanes) && k < COMPONENTS; k++) {
        if (is_linear_field(rule.law, k)) {
            const Vector damped = rule.lambda * fastest_wave(waves.basis) * waves.alpha.q[k];
            beta.q[k] = choose(mask_from_lanes(lanes), damped, beta.q[k]);
        }
    }
    return beta;
}

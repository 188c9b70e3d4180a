// The schemes of van Leer and of Osher and Chakravarthy, in the forms of Yee (1985), whose equation
// numbers these are. Her θ is called κ here.
#include "schemes/limiters.h"
#include "schemes/runge_kutta.h"
#include "schemes/viscosity.h"

typedef struct {
    Real far, near; // (1 - κ)/4 and (1 + κ)/4
    Real beta;      // 3.10
    bool limited;
} Bias;

INLINE Bias bias_of(const SchemeOptions *options) {
    const Real kappa = options->kappa, largest_beta = 1e6; // it has no bound at κ = 1
    return (Bias){(1 - kappa) / 4, (1 + kappa) / 4, fmin((3 - kappa) / (1 - kappa), largest_beta),
                  options->limiter != LIMITER_NONE};
}

// The largest Q(ν) that is stable. Forward Euler is stable only while the limiter keeps it TVD.
// For RK3 this lies just under von Neumann's limit without the limiter: 0.628 at κ = -1.
static double largest_viscosity(const SchemeOptions *options) {
    const double kappa = options->kappa;
    if (options->integrator == INTEGRATOR_EULER) {
        return options->limiter == LIMITER_NONE ? 0 : (1 - kappa) / (2 - kappa);
    }
    return kappa < 0 ? fmin((1.15 - 0.1 * kappa) / (1 - kappa), 1) : 1;
}

RULES(yee_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    needs->order = options->integrator == INTEGRATOR_EULER ? 0 : 2;
    if (options->integrator == INTEGRATOR_EULER) {
        needs->halo /= 3;
        needs->cfl_limit = 2.0 / 3; // that of the best κ
    }
    needs->hydrostatic_error = (struct HydrostaticError){0.04, 3};
    needs->unlimited = options->limiter == LIMITER_NONE;
    needs->stable_cfl = courant_number_for_viscosity(options, largest_viscosity(options));
    // Where no step is stable, a short one at least slows the growth.
    const double shortest_default = 0.05;
    const double stable = floor(1000 * needs->stable_cfl + 1e-9) / 1000;
    needs->default_cfl = fmin(needs->default_cfl, fmax(stable, shortest_default));
}

// 3.7 and 3.8: a difference, limited by its neighbour.
INLINE Conserved limited_by(Bias bias, Conserved difference, Conserved neighbour) {
    for (int k = 0; bias.limited && k < COMPONENTS; k++) {
        difference.q[k] = minmod(difference.q[k], bias.beta * neighbour.q[k]);
    }
    return difference;
}

// 5.9
static void muscl_fluxes(const Line *line, const Conserved *u, Span faces, Conserved *flux) {
    SCRATCH(line, Conserved, left);
    SCRATCH(line, Conserved, right);
    SCRATCH(line, RoeWaves, waves);
    const Bias bias = bias_of(line->options);
    const ViscosityRule rule = viscosity_rule(line);
    for (int j = faces.first; j <= faces.end; j++) {
        const Conserved behind = subtract(u[j], u[j - 1]), ahead = subtract(u[j + 1], u[j]);
        const Conserved before = limited_by(bias, behind, ahead),
                        after = limited_by(bias, ahead, behind);
        const Conserved rise = add(scale(bias.far, before), scale(bias.near, after)); // 5.9g
        const Conserved fall = add(scale(bias.far, after), scale(bias.near, before)); // 5.9f
        left[j] = admissible_or(add(u[j], rise), u[j]);
        right[j - 1] = admissible_or(subtract(u[j], fall), u[j]);
    }
    split_face_states(line, faces, left, right, waves, flux);
    for (int j = faces.first; j < faces.end; j++) {
        const Conserved phi =
            with_shock_fix(rule, waves[j], shock_lanes(line, j), upwind_viscosity(rule, waves[j]));
        flux[j] = roe_flux(rule.lambda, flux[j], waves[j].basis, phi);
    }
}

// Limiting each component by itself is not TVD for a system.
RULES(muscl_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    const bool biased =
        options->limiter != LIMITER_NONE && (options->kappa < 0.25 || options->kappa > 0.75);
    yee_rules(options, needs);
    needs->noisy_option = options->integrator == INTEGRATOR_EULER ? "integrator"
                          : biased                                ? "kappa"
                                                                  : NULL;
}

KERNEL(muscl_advance)(const Line *line) {
    runge_kutta_advance(line, muscl_fluxes, 2);
}

// λ𝒜⁺ or λ𝒜⁻ (5.10c-d): the flux differences of the waves that run right, or left. They
// take Q(ν) for |ν|, so that the limited terms cancel the entropy fix where the flow is smooth.
INLINE Conserved fluctuation(ViscosityRule rule, RoeWaves waves, bool rightwards) {
    Conserved difference = waves.alpha;
    for (int k = 0; k < COMPONENTS; k++) {
        const Vector nu = courant_number(rule, waves.basis, k);
        const Vector q = viscosity(rule, waves.basis, k, nu);
        difference.q[k] *= 0.5 * (rightwards ? nu + q : nu - q);
    }
    return difference;
}

// 5.10a. Its rearrangement 5.11 has wrong factors and signs.
static void osher_chakravarthy_fluxes(const Line *line, const Conserved *u, Span faces,
                                      Conserved *flux) {
    SCRATCH(line, RoeWaves, waves);
    const Bias bias = bias_of(line->options);
    const ViscosityRule rule = viscosity_rule(line);
    split_jumps(line, u, widen(faces, 1), waves, flux);
    for (int j = faces.first; j < faces.end; j++) {
        const Conserved plus = fluctuation(rule, waves[j], true),
                        plus_before = fluctuation(rule, waves[j - 1], true);
        const Conserved minus = fluctuation(rule, waves[j], false),
                        minus_after = fluctuation(rule, waves[j + 1], false);
        const Conserved near =
            subtract(limited_by(bias, plus, plus_before), limited_by(bias, minus, minus_after));
        const Conserved far =
            subtract(combine(waves[j - 1].basis, limited_by(bias, plus_before, plus)),
                     combine(waves[j + 1].basis, limited_by(bias, minus_after, minus)));
        const Conserved phi =
            with_shock_fix(rule, waves[j], shock_lanes(line, j),
                           subtract(upwind_viscosity(rule, waves[j]), scale(2 * bias.near, near)));
        flux[j] = add(roe_flux(rule.lambda, add(flux[j], flux[j + 1]), waves[j].basis, phi),
                      scale(bias.far, far));
    }
}

KERNEL(osher_chakravarthy_advance)(const Line *line) {
    runge_kutta_advance(line, osher_chakravarthy_fluxes, 2);
}

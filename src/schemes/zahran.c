// Zahran's (2007) TVD-ENO schemes, with his equation numbers. As printed they are inconsistent;
// docs/schemes.md says how they are corrected here.
#include "schemes/limiters.h"
#include "schemes/reconstruction.h"
#include "schemes/viscosity.h"

// Whether ENO extends its stencil to the left. The side that is `favoured` wins unless its
// difference is more than twice the other's: unbiased ENO selects linearly unstable stencils.
INLINE Mask goes_left(Vector left, Vector right, Mask left_is_favoured) {
    return less(magnitude(left), choose(left_is_favoured, splat(2), splat(0.5)) * magnitude(right));
}

// ENO in Newton's form. The favoured stencil is centred on the cell, and its fourth
// cell lies away from the face, which is upwind for the waves that use this value.
INLINE Vector eno_increment(const Vector *d, Eno order) {
    const Mask first_left = less(magnitude(d[-1]), magnitude(d[0]));
    const Vector first = choose(first_left, d[-1], d[0]);

    // Second differences at the cells j - 2 to j + 2.
    const Vector s[5] = {d[-2] - d[-3], d[-1] - d[-2], d[0] - d[-1], d[1] - d[0], d[2] - d[1]};
    const Vector second_left = choose(first_left, s[1], s[2]),
                 second_right = choose(first_left, s[2], s[3]);
    const Mask then_left = goes_left(second_left, second_right, ~first_left);
    const Vector second = choose(then_left, second_left, second_right);
    const Vector third_order =
        0.5 * first + choose(first_left, splat(1.0 / 3), splat(-1.0 / 6)) * second;
    if (order == ENO_THIRD) { // 2.5 on the favoured stencil
        return third_order;
    }

    const Mask both_left = first_left & then_left, both_right = ~(first_left | then_left);
    const Vector third_left = second - choose(both_left, s[0], choose(both_right, s[2], s[1]));
    const Vector third_right = choose(both_left, s[2], choose(both_right, s[4], s[3])) - second;
    const Vector third =
        choose(goes_left(third_left, third_right, ~both_left), third_left, third_right);

    return third_order + choose(both_left, splat(1.0 / 4),
                                choose(both_right, splat(1.0 / 12), splat(-1.0 / 12))) *
                             third;
}

INLINE void apply_eno(Stencil *stencils, int count, Eno order) {
    for (int i = 0; i < count; i++) {
        const Vector *d = differences_of(&stencils[i]);
        stencils[i].rise = eno_increment(d, order);
        stencils[i].fall =
            eno_increment(&(Vector[]){d[3], d[2], d[1], d[0], d[-1], d[-2]}[3], order);
    }
}

INLINE void eno3(Stencil *stencils, int count) {
    apply_eno(stencils, count, ENO_THIRD);
}

INLINE void eno4(Stencil *stencils, int count) {
    apply_eno(stencils, count, ENO_FOURTH);
}

typedef enum { FLUX_SECOND_ORDER, FLUX_FOURTH_ORDER, FLUX_PRINTED, FLUX_TORO } FluxKind;

// The faces on either side whose jumps a flux takes.
INLINE int neighbours_of(FluxKind kind) {
    return kind == FLUX_PRINTED ? 2 : 1;
}

// The strength of field k, `distance` faces downwind of face j.
INLINE Vector strength_downwind(const RoeWaves *waves, int j, int k, Mask rightwards,
                                int distance) {
    return choose(rightwards, waves[j + distance].alpha.q[k], waves[j - distance].alpha.q[k]);
}

// 3.3 and 3.4, where A₄ = -A₃. `far_rise` is the jump two faces downwind less that two upwind.
INLINE Vector printed_correction(Real chosen_omega, Vector c, Vector alpha, Vector upwind,
                                 Vector downwind, Vector far_rise) {
    const Vector c2 = c * c;
    const Vector omega = chosen_omega == AUTOMATIC
                             ? (64 * c2 * c - 32 * c2 - 256 * c + 157) / (384 - 192 * c2)
                             : splat(chosen_omega);
    return ((59 + 96 * omega + 48 * c + 8 * c2 - 48 * c2 * omega) * alpha +
            (176 + 24 * c - 36 * omega + 12 * c2 * omega) * upwind +
            (24 + 24 * c - 8 * c2 - 24 * c * omega) * downwind +
            6 * (1 - c2) * (1 - omega) * far_rise) *
           (Real)(1.0 / 192);
}

// D: what a one-step flux of that kind adds to the upwind flux, over |a|, at Courant number c.
INLINE Vector correction(FluxKind kind, Vector c, Vector alpha, Vector upwind, Vector downwind) {
    if (kind == FLUX_SECOND_ORDER) { // 3.6b
        return (0.5 - 0.25 * c) * alpha - 0.125 * (1 + c) * upwind + 0.125 * (1 - c) * downwind;
    }
    const Vector lax_wendroff = 0.5 * (1 - c) * alpha;
    if (kind == FLUX_TORO) {
        return lax_wendroff;
    }
    return lax_wendroff -
           (1 - c * c) * ((alpha - upwind) * (Real)(1.0 / 6) +
                          (2 - c) * (downwind - 2 * alpha + upwind) * (Real)(1.0 / 24));
}

// 5.8d
INLINE Vector flux_limiter(Real q, Vector r) {
    return max(max(min(q * r, splat(1)), min(r, splat(q))), splat(0));
}

// The viscous terms of face j: upwind, less twice |ν| times the limited correction.
INLINE Conserved limited_viscosity(ViscosityRule rule, FluxKind kind, Real q, Real omega,
                                   const RoeWaves *waves, int j) {
    Conserved beta = upwind_viscosity(rule, waves[j]);
    for (int k = 0; k < COMPONENTS; k++) {
        const Vector nu = courant_number(rule, waves[j].basis, k), c = magnitude(nu);
        const Vector alpha = waves[j].alpha.q[k];
        const Mask rightwards = greater(nu, splat(0));
        const Vector upwind = strength_downwind(waves, j, k, rightwards, -1);
        const Vector downwind = strength_downwind(waves, j, k, rightwards, 1);
        const Vector unlimited =
            kind == FLUX_PRINTED
                ? printed_correction(omega, c, alpha, upwind, downwind,
                                     strength_downwind(waves, j, k, rightwards, 2) -
                                         strength_downwind(waves, j, k, rightwards, -2))
                : correction(kind, c, alpha, upwind, downwind);
        const Vector phi = flux_limiter(q, ratio_or_zero(upwind, alpha));
        beta.q[k] -= 2 * c * minmod(phi * unlimited, (1 - c) * minmod(alpha, upwind));
    }
    return beta;
}

// The jumps between the ENO states, and the sums of their fluxes.
static void eno_waves(const Line *line, const Conserved *u, Span faces, RoeWaves *waves,
                      Conserved *flux_sum) {
    SCRATCH(line, Conserved, left);
    SCRATCH(line, Conserved, right);
    if (line->options->eno == ENO_OFF) {
        split_face_states(line, faces, u, u + 1, waves, flux_sum);
        return;
    }
    if (line->options->eno == ENO_THIRD) {
        reconstruct(line, u, faces, 3, eno3, left, right);
    } else {
        reconstruct(line, u, faces, 3, eno4, left, right);
    }
    split_face_states(line, faces, left, right, waves, flux_sum);
}

INLINE void tven_fluxes(const Line *line, FluxKind kind, const Conserved *u, Span faces,
                        Conserved *flux) {
    SCRATCH(line, RoeWaves, waves);
    const ViscosityRule rule = viscosity_rule(line);
    const Real q = line->options->q, omega = line->options->omega;
    eno_waves(line, u, widen(faces, neighbours_of(kind)), waves, flux);
    for (int j = faces.first; j < faces.end; j++) {
        const Conserved beta = with_shock_fix(rule, waves[j], shock_lanes(line, j),
                                              limited_viscosity(rule, kind, q, omega, waves, j));
        flux[j] = roe_flux(rule.lambda, flux[j], waves[j].basis, beta);
    }
}

static void tven2_fluxes(const Line *line, const Conserved *u, Span faces, Conserved *flux) {
    tven_fluxes(line, FLUX_SECOND_ORDER, u, faces, flux);
}

static void tven4_fluxes(const Line *line, const Conserved *u, Span faces, Conserved *flux) {
    tven_fluxes(line, FLUX_FOURTH_ORDER, u, faces, flux);
}

static void printed_fluxes(const Line *line, const Conserved *u, Span faces, Conserved *flux) {
    tven_fluxes(line, FLUX_PRINTED, u, faces, flux);
}

static void tventoro_fluxes(const Line *line, const Conserved *u, Span faces, Conserved *flux) {
    tven_fluxes(line, FLUX_TORO, u, faces, flux);
}

// Four cells for ENO, and one for the neighbouring faces.
enum { REACH = 5 };

// The fully discrete form 5.6b is a forward Euler step. D makes that stable for the cells' own
// jumps, but vanishes with the jumps between ENO states, and then smooth waves grow at any step.
RULES(zahran_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    needs->order = options->integrator == INTEGRATOR_EULER || options->eno == ENO_OFF ? 0 : 3;
    needs->hydrostatic_error = (struct HydrostaticError){0.01, 3};
    needs->spurious_currents = options->eno == ENO_OFF;
    if (options->integrator == INTEGRATOR_EULER) {
        needs->halo /= 3;
        if (options->eno != ENO_OFF) {
            needs->stable_cfl = 0;
            needs->default_cfl = 0.4;
        }
    }
}

RULES(tven4_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    if (options->coefficients != COEFFICIENTS_PRINTED) {
        needs->halo -= 3; // a face less in each stage
    }
    zahran_rules(options, needs);
}

KERNEL(tven2_advance)(const Line *line) {
    runge_kutta_advance(line, tven2_fluxes, REACH);
}

KERNEL(tven4_advance)(const Line *line) {
    if (line->options->coefficients == COEFFICIENTS_PRINTED) {
        runge_kutta_advance(line, printed_fluxes, REACH + 1);
    } else {
        runge_kutta_advance(line, tven4_fluxes, REACH);
    }
}

KERNEL(tventoro_advance)(const Line *line) {
    runge_kutta_advance(line, tventoro_fluxes, REACH);
}

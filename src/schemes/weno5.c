// Fifth-order WENO with the Z weights of Borges, Carmona, Costa and Don, and the HLLC flux.

#include "schemes/reconstruction.h"
#include "schemes/riemann_flux.h"

INLINE Vector square(Vector a) {
    return a * a;
}

// The weights are d_k(1 + (τ/β_k)²). The β are scaled by their sum, so that the ε which keeps them
// from zero is relative, and the fractions are cleared, which leaves two divisions.
INLINE Vector weno_z_increment(const Vector *d) {
    const Real epsilon = BY_PRECISION(1e-30, 2e-6F); // its sixth power must not underflow
    Vector beta[3] = {(Real)(13.0 / 3) * square(d[-1] - d[-2]) + square(3 * d[-1] - d[-2]),
                      (Real)(13.0 / 3) * square(d[0] - d[-1]) + square(d[0] + d[-1]),
                      (Real)(13.0 / 3) * square(d[1] - d[0]) + square(3 * d[0] - d[1])};
    const Vector norm = 1 / (beta[0] + beta[1] + beta[2] + REAL_MIN);
    const Vector tau = square((beta[0] - beta[2]) * norm);
    for (int k = 0; k < 3; k++) {
        beta[k] = square(beta[k] * norm + epsilon);
    }
    const Vector upwind = (beta[0] + tau) * beta[1] * beta[2];
    const Vector central = 6 * (beta[1] + tau) * beta[0] * beta[2];
    const Vector downwind = 3 * (beta[2] + tau) * beta[0] * beta[1];
    const Vector normaliser = 1 / (6 * (upwind + central + downwind));
    return upwind * normaliser * (5 * d[-1] - 2 * d[-2]) +
           central * normaliser * (d[-1] + 2 * d[0]) + downwind * normaliser * (4 * d[0] - d[1]);
}

static void weno5_fluxes(const Line *line, const Conserved *u, Span faces, Conserved *flux) {
    SCRATCH(line, Conserved, left);
    SCRATCH(line, Conserved, right);
    SCRATCH(line, Vector, sound);
    const Law law = line->law;
    reconstruct(line, u, faces, 2, weno_z_increment, left, right);
    for (int j = faces.first; j < faces.end; j++) {
        left[j] = to_primitive(law, left[j]);
        right[j] = to_primitive(law, right[j]);
    }
    for (int j = faces.first; j <= faces.end; j++) {
        const Primitive w = to_primitive(law, u[j]);
        sound[j] = sound_speed(law, w, specific_volume(w));
    }
    riemann_fluxes(line, faces, states_from((FaceStates){left, right, sound}, faces.first), flux);
}

void weno5_rules(const SchemeOptions *options, SchemeNeeds *needs) {
    (void)options;
    needs->hydrostatic_error = (struct HydrostaticError){0.0014, 3, .is_least = true};
}

void weno5_advance(const Line *line) {
    runge_kutta_advance(line, weno5_fluxes, 3);
}

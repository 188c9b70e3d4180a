// Fifth-order WENO with the Z weights of Borges, Carmona, Costa and Don, and the HLLC flux.

#include "schemes/reconstruction.h"
#include "schemes/riemann_flux.h"

INLINE Vector square(Vector a) {
    return a * a;
}

// A number for each of the three candidate stencils, from the upwind one on, and a common factor.
typedef struct {
    Vector each[3], factor;
} Candidates;

// The smoothness indicators β, and the inverse of their sum. `curvatures` are their first terms.
// Here and below, `way` is 1 for the state on the left of the face, and -1 for its mirror image.
INLINE Candidates smoothness(const Vector *d, const Vector *curvatures, int64_t way) {
    const Vector upwind = curvatures[-way] + square(3 * d[-way] - d[-2 * way]),
                 central = curvatures[0] + square(d[0] + d[-way]),
                 downwind = curvatures[way] + square(3 * d[0] - d[way]);
    return (Candidates){{upwind, central, downwind}, 1 / (upwind + central + downwind + REAL_MIN)};
}

// The weights are d_k(1 + (τ/β_k)²). The β are scaled by their sum, so that the ε which keeps them
// from zero is relative, and the fractions are cleared, which leaves one more division.
INLINE Candidates weights(Candidates indicators) {
    const Real epsilon = BY_PRECISION(1e-30, 2e-6F); // its sixth power must not underflow
    Vector *beta = indicators.each;
    const Vector tau = square((beta[0] - beta[2]) * indicators.factor);
    for (int k = 0; k < 3; k++) {
        beta[k] = square(beta[k] * indicators.factor + epsilon);
    }
    const Vector upwind = (beta[0] + tau) * beta[1] * beta[2];
    const Vector central = 6 * (beta[1] + tau) * beta[0] * beta[2];
    const Vector downwind = 3 * (beta[2] + tau) * beta[0] * beta[1];
    return (Candidates){{upwind, central, downwind}, 1 / (6 * (upwind + central + downwind))};
}

INLINE Vector increment(Candidates weights, const Vector *d, int64_t way) {
    return weights.each[0] * weights.factor * (5 * d[-way] - 2 * d[-2 * way]) +
           weights.each[1] * weights.factor * (d[-way] + 2 * d[0]) +
           weights.each[2] * weights.factor * (4 * d[0] - d[way]);
}

// No loop needs the result of its own division, so none waits for it.
INLINE void weno_z(Stencil *stencils, int count) {
    Candidates sides[STENCIL_PART][2];
    for (int i = 0; i < count; i++) {
        const Vector *d = differences_of(&stencils[i]);
        Vector curvatures[4]; // in the two cells on either side of the face
        for (int cell = 0; cell < 4; cell++) {
            curvatures[cell] = (Real)(13.0 / 3) * square(d[cell - 1] - d[cell - 2]);
        }
        sides[i][0] = smoothness(d, &curvatures[1], 1);
        sides[i][1] = smoothness(d, &curvatures[2], -1);
    }
    for (int i = 0; i < count; i++) {
        sides[i][0] = weights(sides[i][0]);
        sides[i][1] = weights(sides[i][1]);
    }
    for (int i = 0; i < count; i++) {
        const Vector *d = differences_of(&stencils[i]);
        stencils[i].rise = increment(sides[i][0], d, 1);
        stencils[i].fall = increment(sides[i][1], d, -1);
    }
}

static void weno5_fluxes(const Line *line, const Conserved *u, Span faces, Conserved *flux) {
    SCRATCH(line, Conserved, left);
    SCRATCH(line, Conserved, right);
    SCRATCH(line, Vector, sound);
    const Law law = line->law;
    reconstruct(line, u, faces, 2, weno_z, left, right);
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

RULES(weno5_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    (void)options;
    needs->order = 3; // that of RK3
    needs->hydrostatic_error = (struct HydrostaticError){0.0014, 3, .is_least = true};
}

KERNEL(weno5_advance)(const Line *line) {
    runge_kutta_advance(line, weno5_fluxes, 3);
}

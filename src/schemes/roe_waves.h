// Roe's linearisation: a jump split into waves (Harten 4.7, 6.2-6.4).
#pragma once

#include "schemes/line.h"

#ifdef LAW_EULER

enum { WAVE_LEFT, WAVE_CONTACT, WAVE_SHEAR, WAVE_RIGHT };

// One state's terms in the Roe averages on its faces.
typedef struct {
    Vector weight, u, v, enthalpy, pressure;
} RoeCell;

// The average state that fixes the eigenvectors R^k.
typedef struct {
    Vector u, v, enthalpy, sound, inverse_sound;
} Basis;

// With arithmetic averages the weights are equal (Harten 6.4b).
INLINE RoeCell roe_cell(Law law, Average average, Conserved u) {
    const Primitive w = to_primitive(law, u);
    return (RoeCell){average == AVERAGE_ROE ? root(u.q[DENSITY]) : splat(1), w.q[NORMAL],
                     w.q[TRANSVERSE], (u.q[ENERGY] + w.q[PRESSURE]) * (1 / u.q[DENSITY]),
                     w.q[PRESSURE]};
}

INLINE Vector kinetic_energy(Vector u, Vector v) {
    return 0.5 * (u * u + v * v);
}

// Harten 6.4a, before its division by the sum of the weights.
typedef struct {
    Vector weight, u, v, enthalpy, sound;
} RoeSums;

INLINE RoeSums roe_sums(Law law, RoeCell left, RoeCell right) {
    const Vector weight = left.weight + right.weight;
    const Vector u = left.weight * left.u + right.weight * right.u;
    const Vector v = left.weight * left.v + right.weight * right.v;
    const Vector enthalpy = left.weight * left.enthalpy + right.weight * right.enthalpy;
    return (RoeSums){weight, u, v, enthalpy,
                     root((law.gamma - 1) * (weight * enthalpy - kinetic_energy(u, v)))};
}

// One division serves both for the averages and for 1/c.
INLINE Basis basis_of(RoeSums sums) {
    const Vector inverse = 1 / (sums.weight * sums.sound), norm = sums.sound * inverse;
    return (Basis){sums.u * norm, sums.v * norm, sums.enthalpy * norm, sums.sound * norm,
                   sums.weight * sums.weight * inverse};
}

// Harten 6.2a
INLINE Vector wave_speed(Basis basis, int k) {
    return k == WAVE_LEFT    ? basis.u - basis.sound
           : k == WAVE_RIGHT ? basis.u + basis.sound
                             : basis.u;
}

INLINE Vector fastest_wave(Basis basis) {
    return magnitude(basis.u) + basis.sound;
}

// The least viscosity of the local entropy fix. With this factor, a given ε opens Harten's
// expansion shock as well as his 5.4 does at the default Courant numbers. The transverse
// velocity counts too, or cold gas that flows along a wall would accumulate at it.
INLINE Vector viscosity_floor(Basis basis, Real epsilon, Real lambda) {
    const Vector speed = max(magnitude(basis.u), magnitude(basis.v)) + basis.sound;
    return min((Real)(1.7 * epsilon * lambda) * speed, splat(1.7 * epsilon));
}

INLINE bool is_linear_field(Law law, int k) {
    (void)law;
    return k == WAVE_CONTACT || k == WAVE_SHEAR;
}

// How far a contact dominates a cell's two faces: 0 where the contact is under 8 times both sound
// waves, up to 1 at 10 times.
INLINE Vector contact_weight(Conserved before, Conserved after) {
    const Vector contact = magnitude(before.q[WAVE_CONTACT] + after.q[WAVE_CONTACT]);
    const Vector sound = magnitude(before.q[WAVE_LEFT] + after.q[WAVE_LEFT]) +
                         magnitude(before.q[WAVE_RIGHT] + after.q[WAVE_RIGHT]);
    return ratio_or_zero(min(5 * max(contact - 8 * sound, splat(0)), contact), contact);
}

// The strengths α^k of a jump (Harten 6.3).
INLINE Conserved project(Law law, Basis basis, Conserved jump) {
    const Vector inverse_sound = basis.inverse_sound;
    const Vector c1 = (law.gamma - 1) * inverse_sound * inverse_sound *
                      (jump.q[ENERGY] + kinetic_energy(basis.u, basis.v) * jump.q[DENSITY] -
                       (basis.u * jump.q[NORMAL] + basis.v * jump.q[TRANSVERSE]));
    const Vector c2 = (jump.q[NORMAL] - basis.u * jump.q[DENSITY]) * inverse_sound;
    return (Conserved){{0.5 * (c1 - c2), jump.q[DENSITY] - c1,
                        jump.q[TRANSVERSE] - basis.v * jump.q[DENSITY], 0.5 * (c1 + c2)}};
}

// Roe's average has a shorter way to the strengths, from Δρ, ρΔu, ρΔv and Δp, where ρ is the
// geometric mean (Roe and Pike 1984).
INLINE Primitive primitive_jump(RoeCell left, RoeCell right, Conserved jump) {
    const Vector density = left.weight * right.weight;
    return (Primitive){{jump.q[DENSITY], density * (right.u - left.u), density * (right.v - left.v),
                        right.pressure - left.pressure}};
}

INLINE Conserved project_primitive(Basis basis, Primitive jump) {
    const Vector c1 = jump.q[PRESSURE] * basis.inverse_sound * basis.inverse_sound;
    const Vector c2 = jump.q[NORMAL] * basis.inverse_sound;
    return (Conserved){
        {0.5 * (c1 - c2), jump.q[DENSITY] - c1, jump.q[TRANSVERSE], 0.5 * (c1 + c2)}};
}

// Σ β^k R^k (Harten 6.2b).
INLINE Conserved combine(Basis basis, Conserved beta) {
    const Vector acoustic = beta.q[WAVE_RIGHT] + beta.q[WAVE_LEFT];
    const Vector acoustic_momentum = basis.sound * (beta.q[WAVE_RIGHT] - beta.q[WAVE_LEFT]);
    const Vector mass = acoustic + beta.q[WAVE_CONTACT];
    return (Conserved){{mass, basis.u * mass + acoustic_momentum,
                        basis.v * mass + beta.q[WAVE_SHEAR],
                        basis.enthalpy * acoustic + basis.u * acoustic_momentum +
                            kinetic_energy(basis.u, basis.v) * beta.q[WAVE_CONTACT] +
                            basis.v * beta.q[WAVE_SHEAR]}};
}

#else

enum { WAVE_CONTACT }; // the only wave, if the flux is linear

typedef struct {
    Vector speed;
} RoeCell;

typedef struct {
    Vector speed, spread; // the mean of the two cells' speeds, and their rise across the face
} Basis;

INLINE RoeCell roe_cell(Law law, Average average, Conserved u) {
    (void)average;
    return (RoeCell){characteristic_speed(law, u.q[0])};
}

typedef Basis RoeSums;

// Δf/Δu (Harten 3.1b), which for a quadratic flux is the mean speed.
INLINE RoeSums roe_sums(Law law, RoeCell left, RoeCell right) {
    (void)law;
    return (Basis){0.5 * (left.speed + right.speed), right.speed - left.speed};
}

INLINE Basis basis_of(RoeSums sums) {
    return sums;
}

INLINE Vector wave_speed(Basis basis, int k) {
    (void)k;
    return basis.speed;
}

INLINE Vector fastest_wave(Basis basis) {
    return magnitude(basis.speed);
}

// A scalar's speed vanishes at a sonic point, so this takes its spread, after Harten and Hyman.
// Half the spread is at most the faster cell's speed, which keeps the scheme's limit.
INLINE Vector viscosity_floor(Basis basis, Real epsilon, Real lambda) {
    const Real fraction = 4 * epsilon < 0.5 ? 4 * epsilon : 0.5;
    return (fraction * lambda) * basis.spread;
}

INLINE bool is_linear_field(Law law, int k) {
    (void)k;
    return law.curvature == 0;
}

INLINE Vector contact_weight(Conserved before, Conserved after) {
    (void)before, (void)after;
    return splat(1);
}

INLINE Conserved project(Law law, Basis basis, Conserved jump) {
    (void)law, (void)basis;
    return jump;
}

INLINE Primitive primitive_jump(RoeCell left, RoeCell right, Conserved jump) {
    (void)left, (void)right;
    return jump;
}

INLINE Conserved project_primitive(Basis basis, Primitive jump) {
    (void)basis;
    return jump;
}

INLINE Conserved combine(Basis basis, Conserved beta) {
    (void)basis;
    return beta;
}

#endif

INLINE Basis roe_basis(Law law, RoeCell left, RoeCell right) {
    return basis_of(roe_sums(law, left, right));
}

typedef struct {
    Basis basis;
    Conserved alpha;
} RoeWaves;

// The waves between the states left and right of each face, and the sum of those states' fluxes.
void split_face_states(const Line *line, Span faces, const Conserved *left, const Conserved *right,
                       RoeWaves *waves, Conserved *flux_sum) PER_BUILD(split_face_states);

// The waves on `faces`, and the physical flux in the cells beside them. Overwrites the next face.
void split_jumps(const Line *line, const Conserved *cells, Span faces, RoeWaves *waves,
                 Conserved *cell_flux) PER_BUILD(split_jumps);

// ½λ(f_left + f_right) - ½ Σ β^k R^k: the form of every Roe-based flux (Harten 7.1b).
INLINE Conserved roe_flux(Real lambda, Conserved flux_sum, Basis basis, Conserved beta) {
    return scale(0.5, subtract(scale(lambda, flux_sum), combine(basis, beta)));
}

// The upwind flux between two states, times λ: HLLC for a gas, Godunov's for a scalar law.
#pragma once

#include "schemes/line.h"

#ifdef LAW_EULER

// Davis's bounds on the two outer waves.
typedef struct {
    Vector left, right;
} OuterWaves;

// They take the sound speeds of the two cells, not of the face's states: that is half the roots,
// and the bounds need not be sharp.
INLINE OuterWaves outer_waves(Primitive left, Primitive right, Vector left_sound,
                              Vector right_sound) {
    return (OuterWaves){min(left.q[NORMAL] - left_sound, right.q[NORMAL] - right_sound),
                        max(right.q[NORMAL] + right_sound, left.q[NORMAL] + left_sound)};
}

// The flux of Toro, Spruce and Speares, written as the physical flux of the state on the face.
// At a wall the contact stands still, and the fluxes of mass and energy are then exactly zero.
INLINE Conserved hllc_flux(Law law, Real lambda, Primitive left, Primitive right,
                           OuterWaves waves) {
    const Vector left_mass = left.q[DENSITY] * (waves.left - left.q[NORMAL]);
    const Vector right_mass = right.q[DENSITY] * (waves.right - right.q[NORMAL]);
    const Vector contact = ((right.q[PRESSURE] - left.q[PRESSURE]) +
                            (left_mass * left.q[NORMAL] - right_mass * right.q[NORMAL])) /
                           (left_mass - right_mass);
    const Vector star_pressure =
        0.5 * ((left.q[PRESSURE] + right.q[PRESSURE]) +
               (left_mass * (contact - left.q[NORMAL]) + right_mass * (contact - right.q[NORMAL])));

    // The face lies on the upwind side of the contact: in the star region, or outside the fan.
    const Mask from_right = less(contact, splat(0));
    const Primitive side = choose_state(from_right, right, left);
    const Vector wave = choose(from_right, waves.right, waves.left);
    const Mask in_fan = less(waves.left, splat(0)) & greater(waves.right, splat(0));
    const Vector u = choose(in_fan, contact, side.q[NORMAL]);
    const Vector p = choose(in_fan, star_pressure, side.q[PRESSURE]);

    // The jump conditions across the outer wave.
    const Vector relative = wave - side.q[NORMAL];
    const Vector swept = lambda * u;
    const Vector share = swept / (wave - u);
    const Vector mass = side.q[DENSITY] * relative * share;
    const Vector energy =
        to_conserved(law, side).q[ENERGY] * relative + (p * u - side.q[PRESSURE] * side.q[NORMAL]);
    return (Conserved){
        {mass, mass * u + lambda * p, mass * side.q[TRANSVERSE], energy * share + p * swept}};
}

// Harten, Lax and van Leer's flux, which damps contacts and shear.
INLINE Conserved hll_flux(Law law, Real lambda, Primitive left, Primitive right, OuterWaves waves) {
    const Vector slow = min(waves.left, splat(0)), fast = max(waves.right, splat(0));
    const Conserved u_left = to_conserved(law, left), u_right = to_conserved(law, right);
    const Conserved carried = subtract(scale_lanes(fast, flux_of(law, u_left, left)),
                                       scale_lanes(slow, flux_of(law, u_right, right)));
    return scale_lanes(lambda / (fast - slow),
                       add(carried, scale_lanes(slow * fast, subtract(u_right, u_left))));
}

// There the two fluxes differ in rounding, which would disturb a uniform line.
INLINE Mask are_equal(Primitive left, Primitive right) {
    Mask same = equal(left.q[0], right.q[0]);
    for (int k = 1; k < COMPONENTS; k++) {
        same &= equal(left.q[k], right.q[k]);
    }
    return same;
}

// Fluxes over `faces`, from the states left and right of each and the cells' sound speeds. The
// shock fix takes HLL along a strong shock, where HLLC would let neighbouring lines decouple.
INLINE void riemann_fluxes(const Line *line, Span faces, const Primitive *left,
                           const Primitive *right, const Vector *sound, Conserved *flux) {
    const Law law = line->law;
    const Real lambda = line->lambda;
    const Ahead ahead = line->ahead[0];
    for (int j = faces.first; j < faces.end; j++) {
        fetch_ahead(ahead, j);
        const OuterWaves waves = outer_waves(left[j], right[j], sound[j], sound[j + 1]);
        flux[j] = hllc_flux(law, lambda, left[j], right[j], waves);
        if (shock_lanes(line, j)) {
            flux[j] =
                choose_state(mask_from_lanes(shock_lanes(line, j)) & ~are_equal(left[j], right[j]),
                             hll_flux(law, lambda, left[j], right[j], waves), flux[j]);
        }
    }
}

#else

// f is convex: a rarefaction takes its least value between the states, a shock the larger end.
INLINE Conserved godunov_flux(Law law, Conserved left, Conserved right) {
    if (law.curvature == 0) {
        return physical_flux(law, law.speed > 0 ? left : right);
    }
    const Vector sonic = splat(-law.speed / law.curvature);
    return (Conserved){{max(physical_flux(law, (Conserved){{max(left.q[0], sonic)}}).q[0],
                            physical_flux(law, (Conserved){{min(right.q[0], sonic)}}).q[0])}};
}

INLINE void riemann_fluxes(const Line *line, Span faces, const Primitive *left,
                           const Primitive *right, const Vector *sound, Conserved *flux) {
    const Law law = line->law;
    (void)sound;
    for (int j = faces.first; j < faces.end; j++) {
        flux[j] = scale(line->lambda, godunov_flux(law, left[j], right[j]));
    }
}

#endif

// The upwind flux between two states, times λ: HLLC for a gas, Godunov's for a scalar law.
#pragma once

#include "schemes/update.h"

#ifdef LAW_EULER

// The waves of a Riemann problem: the two outer ones, and the contact.
// An outer wave that is swept past the face counts as standing on it. Its speed would cancel from
// the flux, but not its rounding, which would then creep up a supersonic stream.
typedef struct {
    Vector left, right, contact;
} Fan;

// The outer waves are Davis's bounds. They take the sound speeds of the two cells, not of the
// face's states: that is half the roots, and the bounds need not be sharp.
INLINE Fan fan_between(Primitive left, Primitive right, Vector left_sound, Vector right_sound) {
    const Vector slow = min(left.q[NORMAL] - left_sound, right.q[NORMAL] - right_sound);
    const Vector fast = max(right.q[NORMAL] + right_sound, left.q[NORMAL] + left_sound);
    const Vector left_mass = left.q[DENSITY] * (slow - left.q[NORMAL]);
    const Vector right_mass = right.q[DENSITY] * (fast - right.q[NORMAL]);
    const Vector contact = ((right.q[PRESSURE] - left.q[PRESSURE]) +
                            (left_mass * left.q[NORMAL] - right_mass * right.q[NORMAL])) /
                           (left_mass - right_mass);
    return (Fan){min(slow, splat(0)), max(fast, splat(0)), contact};
}

// The flux of Toro, Spruce and Speares, written as the physical flux of the state on the face.
// At a wall the contact stands still, and the fluxes of mass and energy are then exactly zero.
INLINE Conserved hllc_flux(Law law, Real lambda, Primitive left, Primitive right, Fan waves) {
    // The face lies on the upwind side of the contact: in the star region, or outside the fan.
    const Mask from_right = less(waves.contact, splat(0));
    const Primitive side = choose_state(from_right, right, left);
    const Vector wave = choose(from_right, waves.right, waves.left);
    const Vector u = choose(equal(wave, splat(0)), side.q[NORMAL], waves.contact);

    // The jump conditions across the outer wave.
    const Vector relative = wave - side.q[NORMAL];
    const Vector overtaken = side.q[DENSITY] * relative;
    const Vector p = side.q[PRESSURE] + overtaken * (u - side.q[NORMAL]);
    const Vector share = lambda * u / (wave - u);
    const Vector mass = overtaken * share;
    const Vector energy = to_conserved(law, side).q[ENERGY] * relative +
                          (p * wave - side.q[PRESSURE] * side.q[NORMAL]);
    return (Conserved){{mass, mass * u + lambda * p, mass * side.q[TRANSVERSE], energy * share}};
}

// Harten, Lax and van Leer's flux, which damps contacts and shear.
INLINE Conserved hll_flux(Law law, Real lambda, Primitive left, Primitive right, Fan waves) {
    const Vector slow = waves.left, fast = waves.right;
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

// Fluxes over `faces`, from the states left and right of each and the cells' sound speeds. They may
// replace the left states. `update` is NULL unless they are the step's last word. The shock fix
// takes HLL along a strong shock, where HLLC would let neighbouring lines decouple.
INLINE void riemann_fluxes(const Line *line, Span faces, const Primitive *left,
                           const Primitive *right, const Vector *sound, Conserved *flux,
                           Update *update) {
    const Law law = line->law;
    const Real lambda = line->lambda;
    const Ahead ahead = line->ahead[0];
    const Lanes *along_shock = line->along_shock;
    Fan fan = fan_between(left[faces.first], right[faces.first], sound[faces.first],
                          sound[faces.first + 1]);
    for (int j = faces.first; j < faces.end; j++) {
        prefetch_cell(ahead, j, false);
        // One face ahead, to hide the latency of its division. The last result is discarded.
        const Fan next_fan = fan_between(left[j + 1], right[j + 1], sound[j + 1], sound[j + 2]);
        const unsigned marked = along_shock[j] | along_shock[j + 1];
        Conserved result = hllc_flux(law, lambda, left[j], right[j], fan);
        if (RARELY(marked)) {
            result = choose_state(mask_from_lanes(marked) & ~are_equal(left[j], right[j]),
                                  hll_flux(law, lambda, left[j], right[j], fan), result);
        }
        if (update) {
            update_behind(update, j, result);
        }
        flux[j] = result;
        fan = next_fan;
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
                           const Primitive *right, const Vector *sound, Conserved *flux,
                           Update *update) {
    const Law law = line->law;
    for (int j = faces.first; j < faces.end; j++) {
        flux[j] = scale(line->lambda, godunov_flux(law, left[j], right[j]));
        if (update) {
            update_behind(update, j, flux[j]);
        }
    }
}

#endif

// The upwind flux between two states, times λ: HLLC for a gas, Godunov's for a scalar law.
#pragma once

#include "schemes/update.h"

#ifdef LAW_EULER

// S_L, S_R and S*: the speeds of the two outer waves and of the contact. In supersonic flow the
// upstream speed is clamped to zero. It would cancel from the flux, but its round-off would not,
// and would then propagate upstream.
typedef struct {
    Vector left, right, contact;
} WaveSpeeds;

// The outer waves are Davis's bounds. They take the sound speeds of the two cells, not of the
// face's states: that is half the roots, and the bounds need not be sharp.
INLINE WaveSpeeds wave_speeds(Primitive left, Primitive right, Vector left_sound,
                              Vector right_sound) {
    const Vector slow = min(left.q[NORMAL] - left_sound, right.q[NORMAL] - right_sound);
    const Vector fast = max(right.q[NORMAL] + right_sound, left.q[NORMAL] + left_sound);
    const Vector left_mass = left.q[DENSITY] * (slow - left.q[NORMAL]);
    const Vector right_mass = right.q[DENSITY] * (fast - right.q[NORMAL]);
    const Vector contact = ((right.q[PRESSURE] - left.q[PRESSURE]) +
                            (left_mass * left.q[NORMAL] - right_mass * right.q[NORMAL])) /
                           (left_mass - right_mass);
    return (WaveSpeeds){min(slow, splat(0)), max(fast, splat(0)), contact};
}

// The flux of Toro, Spruce and Speares, written as the physical flux of the state on the face.
// At a wall the contact stands still, and the fluxes of mass and energy are then exactly zero.
INLINE Conserved hllc_flux(Law law, Real lambda, Primitive left, Primitive right,
                           WaveSpeeds waves) {
    // The face lies on the upwind side of the contact: in the star region, or outside the fan.
    const Mask from_right = less(waves.contact, splat(0));
    const Primitive upwind = choose_state(from_right, right, left);
    const Vector wave = choose(from_right, waves.right, waves.left);
    const Vector u = choose(equal(wave, splat(0)), upwind.q[NORMAL], waves.contact);

    // The Rankine-Hugoniot conditions across the outer wave.
    const Vector relative = wave - upwind.q[NORMAL];
    const Vector wave_mass_flux = upwind.q[DENSITY] * relative;
    const Vector p = upwind.q[PRESSURE] + wave_mass_flux * (u - upwind.q[NORMAL]);
    const Vector weight = lambda * u / (wave - u);
    const Vector mass = wave_mass_flux * weight;
    const Vector energy = to_conserved(law, upwind).q[ENERGY] * relative +
                          (p * wave - upwind.q[PRESSURE] * upwind.q[NORMAL]);
    return (Conserved){{mass, mass * u + lambda * p, mass * upwind.q[TRANSVERSE], energy * weight}};
}

// Harten, Lax and van Leer's flux, which damps contacts and shear.
INLINE Conserved hll_flux(Law law, Real lambda, Primitive left, Primitive right, WaveSpeeds waves) {
    const Vector slow = waves.left, fast = waves.right;
    const Conserved u_left = to_conserved(law, left), u_right = to_conserved(law, right);
    const Conserved upwind_fluxes = subtract(scale_lanes(fast, flux_of(law, u_left, left)),
                                             scale_lanes(slow, flux_of(law, u_right, right)));
    return scale_lanes(lambda / (fast - slow),
                       add(upwind_fluxes, scale_lanes(slow * fast, subtract(u_right, u_left))));
}

// Between equal states HLL and HLLC differ by round-off, which would disturb uniform flow.
INLINE Mask are_equal(Primitive left, Primitive right) {
    Mask same = equal(left.q[0], right.q[0]);
    for (int k = 1; k < COMPONENTS; k++) {
        same &= equal(left.q[k], right.q[k]);
    }
    return same;
}

// Fluxes over `faces`, from the states left and right of each and the cells' sound speeds. They may
// replace the left states. `update` is NULL unless they are the step's final fluxes. The shock fix
// takes HLL along a strong shock, where HLLC allows odd-even decoupling (the carbuncle).
INLINE void riemann_fluxes(const Line *line, Span faces, const Primitive *left,
                           const Primitive *right, const Vector *sound, Conserved *flux,
                           Update *update) {
    const Law law = line->law;
    const Real lambda = line->lambda;
    const Ahead ahead = line->ahead[0];
    const Lanes *along_shock = line->along_shock;
    WaveSpeeds speeds = wave_speeds(left[faces.first], right[faces.first], sound[faces.first],
                                    sound[faces.first + 1]);
    for (int j = faces.first; j < faces.end; j++) {
        prefetch_cell(ahead, j, false);
        // One face ahead, to hide the latency of its division. The last result is discarded.
        const WaveSpeeds next_speeds =
            wave_speeds(left[j + 1], right[j + 1], sound[j + 1], sound[j + 2]);
        const unsigned marked = along_shock[j] | along_shock[j + 1];
        Conserved result = hllc_flux(law, lambda, left[j], right[j], speeds);
        if (RARELY(marked)) {
            result = choose_state(mask_from_lanes(marked) & ~are_equal(left[j], right[j]),
                                  hll_flux(law, lambda, left[j], right[j], speeds), result);
        }
        if (update) {
            update_behind(update, j, result);
        }
        flux[j] = result;
        speeds = next_speeds;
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
    (void)sound;
    for (int j = faces.first; j < faces.end; j++) {
        flux[j] = scale(line->lambda, godunov_flux(law, left[j], right[j]));
        if (update) {
            update_behind(update, j, flux[j]);
        }
    }
}

#endif

// The Riemann solver that follows a reconstruction. The default is here: HLLC for a gas, and
// Godunov's for a scalar law. riemann_flux.c has the other choices of scheme.flux.
#pragma once

#include "schemes/stage.h"

// The states left and right of some faces, and the sound speeds of the cells beside them. Element 0
// is that of the first face, and of the cell on its left.
typedef struct {
    const Primitive *left, *right;
    const Vector *sound;
} FaceStates;

INLINE FaceStates states_from(FaceStates states, int face) {
    return (FaceStates){states.left + face, states.right + face, states.sound + face};
}

// Harten, Lax and van Leer's flux, which damps contacts and shear. `slow` and `fast` bound the wave
// speeds, lie on either side of zero, and differ.
INLINE Conserved hll_flux(Law law, Real lambda, Primitive left, Primitive right, Vector slow,
                          Vector fast) {
    const Conserved u_left = to_conserved(law, left), u_right = to_conserved(law, right);
    const Conserved upwind_fluxes = subtract(scale_lanes(fast, flux_of(law, u_left, left)),
                                             scale_lanes(slow, flux_of(law, u_right, right)));
    return scale_lanes(lambda / (fast - slow),
                       add(upwind_fluxes, scale_lanes(slow * fast, subtract(u_right, u_left))));
}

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

// (E* + p*)(S - u*), behind an outer wave of speed S. Doubles take a form with two operations
// fewer. A float's rounding shows in results, so it keeps the form that its older checkpoints were
// run with.
INLINE Vector star_energy(Law law, Primitive w, Vector wave, Vector star_pressure) {
    const Vector u = w.q[NORMAL], v = w.q[TRANSVERSE], relative = wave - u;
    if (sizeof(Real) == sizeof(float)) {
        return to_conserved(law, w).q[ENERGY] * relative +
               (star_pressure * wave - w.q[PRESSURE] * u);
    }
    return 0.5 * (w.q[DENSITY] * relative) * (u * u + v * v) +
           w.q[PRESSURE] * (1 / (law.gamma - 1) * relative - u) + star_pressure * wave;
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
    const Vector energy = star_energy(law, upwind, wave, p);
    return (Conserved){{mass, mass * u + lambda * p, mass * upwind.q[TRANSVERSE], energy * weight}};
}

// Between equal states HLL and HLLC differ by round-off, which would disturb uniform flow.
INLINE Mask are_equal(Primitive left, Primitive right) {
    Mask same = equal(left.q[0], right.q[0]);
    for (int k = 1; k < COMPONENTS; k++) {
        same &= equal(left.q[k], right.q[k]);
    }
    return same;
}

// The shock fix takes HLL along a strong shock, where HLLC allows odd-even decoupling (the
// carbuncle).
INLINE void upwind_part(const Line *line, Span faces, FaceStates states, Conserved *flux) {
    const Law law = line->law;
    const Real lambda = line->lambda;
    const Ahead ahead = line->ahead[0];
    const Primitive *left = states.left, *right = states.right;
    const Lanes *along_shock = line->along_shock + faces.first;
    const int count = faces.end - faces.first;
    WaveSpeeds speeds[PART];
    for (int i = 0; i < count; i++) {
        prefetch_cell(ahead, faces.first + i, false);
        speeds[i] = wave_speeds(left[i], right[i], states.sound[i], states.sound[i + 1]);
    }
    flux += faces.first;
    unsigned any_marked = along_shock[0];
    for (int i = 0; i < count; i++) {
        flux[i] = hllc_flux(law, lambda, left[i], right[i], speeds[i]);
        any_marked |= along_shock[i + 1];
    }
    for (int i = 0; RARELY(any_marked) && i < count; i++) {
        const unsigned marked = along_shock[i] | along_shock[i + 1];
        if (marked) {
            flux[i] = choose_state(
                mask_from_lanes(marked) & ~are_equal(left[i], right[i]),
                hll_flux(law, lambda, left[i], right[i], speeds[i].left, speeds[i].right), flux[i]);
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

INLINE void upwind_part(const Line *line, Span faces, FaceStates states, Conserved *flux) {
    const Law law = line->law;
    for (int i = 0; i < faces.end - faces.first; i++) {
        flux[faces.first + i] =
            scale(line->lambda, godunov_flux(law, states.left[i], states.right[i]));
    }
}

#endif

// For a predictor step before a flux that damps contacts. It keeps the states on the low and the
// high face of each cell from being much thinner than both of the cells `w` there.
void bound_face_densities(Real lambda, Span cells, const Primitive *w, Primitive *low,
                          Primitive *high) PER_BUILD(bound_face_densities);

void other_riemann_fluxes(const Line *line, Span faces, const FaceStates *states, Conserved *flux)
    PER_BUILD(other_riemann_fluxes);

// Sets `flux`, an array of the line, to λ times the flux on `faces`.
INLINE void riemann_fluxes(const Line *line, Span faces, FaceStates states, Conserved *flux) {
    if (line->options->flux != FLUX_HLLC) {
        other_riemann_fluxes(line, faces, &(FaceStates){states.left, states.right, states.sound},
                             flux);
        return;
    }
    for (int first = faces.first; first < faces.end; first += PART) {
        upwind_part(line, (Span){first, at_most(first + PART, faces.end)},
                    states_from(states, first - faces.first), flux);
    }
}

// The piecewise parabolic method of Colella and Woodward (1984), whose equation numbers these are:
// a monotone parabola for each primitive variable, traced along the characteristics to the faces.
#include "schemes/limiters.h"
#include "schemes/riemann_flux.h"
#include "schemes/stage.h"

// The rise from a cell's left edge to its average, and from its average to its right edge.
typedef struct {
    Vector low, high;
} Parabola;

// 1.6 in terms of half slopes: how far a face's value lies below the mean of its two cells.
INLINE Vector face_correction(Vector half_slope_before, Vector half_slope_after) {
    return (Real)(1.0 / 3) * (half_slope_after - half_slope_before);
}

// Half of 1.8.
INLINE Vector half_slope_at(const Primitive *w, int j, int k) {
    return half_limited(LIMITER_MC, w[j].q[k] - w[j - 1].q[k], w[j + 1].q[k] - w[j].q[k]);
}

// 1.10
INLINE Parabola monotone(Parabola p) {
    return (Parabola){minmod(p.low, p.high + p.high), minmod(p.high, p.low + p.low)};
}

// 1.12: the averages over each face's domain of dependence, for a wave of Courant number ν. The
// upwind face keeps the edge's value. A flux that damps contacts feels that value too, and would be
// of first order with it. So for `both_faces` it moves with the cell's mean slope (Stone et al.
// 2008).
INLINE Parabola traced(Parabola p, Vector nu, bool both_faces) {
    const Vector rightwards = max(nu, splat(0)), leftwards = rightwards - nu;
    const Vector curvature = p.low - p.high, half_slope = 0.5 * (p.low + p.high);
    const Parabola averages = {(1 - leftwards) * (p.low - leftwards * curvature),
                               (1 - rightwards) * (p.high + rightwards * curvature)};
    return both_faces ? (Parabola){averages.low + rightwards * half_slope,
                                   averages.high + leftwards * half_slope}
                      : averages;
}

#ifdef LAW_EULER

// 3.2 with K₀ = 0.1: the pressure changes much less than a sound wave would make it.
INLINE Mask may_be_contact(Law law, Primitive before, Primitive after) {
    const Vector density = min(before.q[DENSITY], after.q[DENSITY]);
    const Vector pressure = min(before.q[PRESSURE], after.q[PRESSURE]);
    return less(magnitude(after.q[PRESSURE] - before.q[PRESSURE]) * density,
                (Real)(0.1 * law.gamma) * magnitude(after.q[DENSITY] - before.q[DENSITY]) *
                    pressure);
}

// The parabola a + factor·b.
INLINE Parabola plus_times(Parabola a, Vector factor, Parabola b) {
    return (Parabola){a.low + factor * b.low, a.high + factor * b.high};
}

// 3.5-3.7: splits the parabolas into p ± ρcu, ρ - p/c² and v, and traces each at its own speed.
INLINE void trace(Law law, Real lambda, Primitive w, Vector sound, bool both_faces, Parabola *p) {
    const Vector impedance = w.q[DENSITY] * sound, admittance = 1 / impedance;
    const Vector inverse_sound = w.q[DENSITY] * admittance,
                 compliance = inverse_sound * inverse_sound;
    const Vector nu = lambda * w.q[NORMAL], sound_courant = lambda * sound;
    const Parabola acoustic = {impedance * p[NORMAL].low, impedance * p[NORMAL].high};
    const Parabola left =
        traced((Parabola){p[PRESSURE].low - acoustic.low, p[PRESSURE].high - acoustic.high},
               nu - sound_courant, both_faces);
    const Parabola right =
        traced((Parabola){p[PRESSURE].low + acoustic.low, p[PRESSURE].high + acoustic.high},
               nu + sound_courant, both_faces);
    const Parabola entropy =
        traced(plus_times(p[DENSITY], -compliance, p[PRESSURE]), nu, both_faces);
    (void)law;
    p[PRESSURE] = (Parabola){0.5 * (right.low + left.low), 0.5 * (right.high + left.high)};
    p[NORMAL] = (Parabola){0.5 * admittance * (right.low - left.low),
                           0.5 * admittance * (right.high - left.high)};
    p[DENSITY] = plus_times(entropy, compliance, p[PRESSURE]);
    p[TRANSVERSE] = traced(p[TRANSVERSE], nu, both_faces);
}

#else

// Every jump of a linear law is a contact, and none of Burgers' equation.
INLINE Mask may_be_contact(Law law, Primitive before, Primitive after) {
    (void)before, (void)after;
    return mask_from_lanes(law.curvature == 0 ? ALL_LANES : 0);
}

INLINE void trace(Law law, Real lambda, Primitive w, Vector sound, bool both_faces, Parabola *p) {
    (void)sound;
    p[0] = traced(p[0], lambda * characteristic_speed(law, w.q[0]), both_faces);
}

#endif

// 1.14-1.17: within a contact, moves the edges of the first variable, which for a gas is the
// density, towards the values that the neighbours' slopes give.
INLINE Parabola steepened(Law law, const Primitive *w, int j, Parabola p) {
    const Vector before = w[j - 1].q[0], after = w[j + 1].q[0], jump = after - before;
    Mask contact = greater(magnitude(jump), (Real)0.01 * min(magnitude(before), magnitude(after)));
    if (!any(contact)) {
        return p;
    }
    const Vector behind = w[j].q[0] - before, ahead = after - w[j].q[0];
    const Vector second_before = times_sign(behind - (before - w[j - 2].q[0]), jump);
    const Vector second_after = times_sign((w[j + 2].q[0] - after) - ahead, jump);
    contact &= greater(second_before, splat(0)) & less(second_after, splat(0)) &
               may_be_contact(law, w[j - 1], w[j + 1]);
    if (!any(contact)) {
        return p;
    }
    // η = 20(η̃ - 0.05), where η̃ is a sixth of the third difference over the first.
    const Vector steepness =
        (Real)(20.0 / 6) * (second_before - second_after) / magnitude(jump) - 1;
    const Vector eta = min(max(steepness, splat(0)), splat(1));
    const Vector low = p.low + eta * ((behind - half_slope_at(w, j - 1, 0)) - p.low);
    const Vector high = p.high + eta * ((ahead - half_slope_at(w, j + 1, 0)) - p.high);
    return (Parabola){choose(contact, low, p.low), choose(contact, high, p.high)};
}

// In place of the paper's flattening. As in hancock, it suppresses post-shock oscillations.
INLINE void flatten_in_shocks(const Primitive *w, int j, Parabola *p) {
    if (!any(is_steep(w[j - 1], w[j], w[j + 1]))) {
        return;
    }
    const Mask shock = lies_in_shock(w[j - 1], w[j], w[j + 1]);
    for (int k = 0; k < COMPONENTS; k++) {
        const Vector half = half_slopes(LIMITER_MINMOD, &w[j - 1]).q[k];
        p[k] = (Parabola){choose(shock, half, p[k].low), choose(shock, half, p[k].high)};
    }
}

// The parabolas of `cells`.
INLINE void fit_parabolas(const Line *line, Span cells, const Primitive *w, Primitive *low,
                          Primitive *high) {
    const Law law = line->law;
    const bool steepening = line->options->steepening;
    Primitive half_slope, next_low;
    for (int k = 0; k < COMPONENTS; k++) {
        const int j = cells.first;
        half_slope.q[k] = half_slope_at(w, j, k);
        next_low.q[k] = 0.5 * (w[j].q[k] - w[j - 1].q[k]) +
                        face_correction(half_slope_at(w, j - 1, k), half_slope.q[k]);
    }
    for (int j = cells.first; j < cells.end; j++) {
        Parabola p[COMPONENTS];
        for (int k = 0; k < COMPONENTS; k++) {
            const Vector next_slope = half_slope_at(w, j + 1, k);
            const Vector half_jump = 0.5 * (w[j + 1].q[k] - w[j].q[k]);
            const Vector correction = face_correction(half_slope.q[k], next_slope);
            p[k] = (Parabola){next_low.q[k], half_jump - correction};
            half_slope.q[k] = next_slope, next_low.q[k] = half_jump + correction;
        }
        if (steepening) {
            p[0] = steepened(law, w, j, p[0]);
        }
        for (int k = 0; k < COMPONENTS; k++) {
            p[k] = monotone(p[k]);
        }
        flatten_in_shocks(w, j, p);
        for (int k = 0; k < COMPONENTS; k++) {
            low[j].q[k] = p[k].low, high[j].q[k] = p[k].high;
        }
    }
}

// Turns the parabolas, in place, into the states at each cell's edges, averaged over the step.
INLINE void predict_edges(const Line *line, Span cells, const Primitive *w, const Vector *sound,
                          bool both_faces, Primitive *low, Primitive *high) {
    const Law law = line->law;
    const Real lambda = (Real)line->lambda;
    for (int j = cells.first; j < cells.end; j++) {
        Parabola p[COMPONENTS];
        for (int k = 0; k < COMPONENTS; k++) {
            p[k] = (Parabola){low[j].q[k], high[j].q[k]};
        }
        trace(law, lambda, w[j], sound[j], both_faces, p);
        Primitive left = w[j], right = w[j];
        for (int k = 0; k < COMPONENTS; k++) {
            left.q[k] -= p[k].low, right.q[k] += p[k].high;
        }
        const Mask usable = is_admissible_primitive(left) & is_admissible_primitive(right);
        if (!all(usable)) {
            left = choose_state(usable, left, w[j]);
            right = choose_state(usable, right, w[j]);
        }
        low[j] = left, high[j] = right;
    }
}

RULES(ppm_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    (void)options;
    needs->order = 2; // limiters clip its extrema
}

KERNEL(ppm_advance)(const Line *line) {
    SCRATCH(line, Primitive, w);
    SCRATCH(line, Primitive, low);
    SCRATCH(line, Primitive, high);
    SCRATCH(line, Vector, sound);
    const Law law = line->law;
    const Span faces = flux_faces(line->span), cells = cells_beside(faces);

    for (int j = cells.first - 2; j < cells.end + 2; j++) {
        const Primitive cell = to_primitive(law, line->cells[j]);
        w[j] = cell;
        sound[j] = sound_speed(law, cell, specific_volume(cell));
    }
    fit_parabolas(line, cells, w, low, high);
    if (IS_GAS && flux_damps_contacts(line->options)) {
        predict_edges(line, cells, w, sound, true, low, high);
        bound_face_densities(line->lambda, cells, w, low, high);
    } else {
        predict_edges(line, cells, w, sound, false, low, high);
    }
    Conserved *flux = w; // reused while it is in cache
    riemann_fluxes(line, faces, states_from((FaceStates){high, low + 1, sound}, faces.first), flux);
    finish_step(line, STAGE_UPWIND, flux);
}

// The MUSCL-Hancock scheme on primitive variables: limited slopes, half a step of the equations
// in quasi-linear form, then a Riemann problem at each face.
#include "schemes/limiters.h"
#include "schemes/riemann_flux.h"
#include "schemes/stage.h"

// A part's faces lie between its cells 0 to PART. Cell 0 was the last of the part before.
typedef struct {
    Primitive w[PART + 2];
    Vector volume[PART + 2], sound[PART + 1];
    // The states on a cell's faces at t + Δt/2. To use less cache, `high` first holds half its
    // slope.
    Primitive low[PART + 1], high[PART + 1];
} Part;

INLINE void convert_cell(Law law, Conserved u, Part *part, int i) {
    const Primitive w = to_primitive(law, u);
    part->w[i] = w;
    part->volume[i] = specific_volume(w);
}

// Shocks take minmod: with steeper slopes a slowly moving shock emits post-shock oscillations.
INLINE void limit_slopes(Limiter limiter, int count, Part *part) {
    const Primitive *w = part->w;
    Primitive behind = subtract(w[1], w[0]);
    for (int i = 1; i <= count; i++) {
        const Primitive ahead = subtract(w[i + 1], w[i]);
        const Mask steep = is_steep(w[i - 1], w[i], w[i + 1]);
        for (int k = 0; k < COMPONENTS; k++) {
            part->high[i].q[k] = limiter == LIMITER_MC && k % 2
                                     ? half_mc_by_signs(behind.q[k], ahead.q[k])
                                     : half_limited(limiter, behind.q[k], ahead.q[k]);
        }
        behind = ahead;
        if (RARELY(any(steep))) {
            part->high[i] = choose_state(lies_in_shock(w[i - 1], w[i], w[i + 1]),
                                         half_slopes(LIMITER_MINMOD, &w[i - 1]), part->high[i]);
        }
    }
}

// NaN drops out of the minimum, and is left to the positivity repair.
INLINE Vector least_margin(Primitive low, Primitive high, Vector margin) {
    return min(min(positivity_margin(low), positivity_margin(high)), margin);
}

INLINE void predict_faces(Law law, Real lambda, int count, Part *part) {
    Vector margin = splat(1);
    for (int i = 1; i <= count; i++) {
        const Primitive w = part->w[i], half_slope = part->high[i];
        const Vector volume = part->volume[i];
        const Primitive centre =
            subtract(w, scale(lambda, primitive_jacobian_times(law, w, volume, half_slope)));
        const Primitive low = subtract(centre, half_slope), high = add(centre, half_slope);
        part->sound[i] = sound_speed(law, w, volume);
        part->low[i] = low, part->high[i] = high;
        margin = least_margin(low, high, margin);
    }
    for (int i = 1; RARELY(!all(greater(margin, splat(0)))) && i <= count; i++) {
        const Mask usable = greater(least_margin(part->low[i], part->high[i], splat(1)), splat(0));
        part->low[i] = choose_state(usable, part->low[i], part->w[i]);
        part->high[i] = choose_state(usable, part->high[i], part->w[i]);
    }
}

// For cells 1 to `count`.
INLINE void reconstruct_part(const Line *line, int count, Part *part) {
    // The default limiter has a specialised loop, without the branch.
    if (line->options->limiter == LIMITER_MC) {
        limit_slopes(LIMITER_MC, count, part);
    } else {
        limit_slopes(line->options->limiter, count, part);
    }
    predict_faces(line->law, line->lambda, count, part);
    if (IS_GAS && flux_damps_contacts(line->options)) {
        bound_face_densities(line->lambda, (Span){1, count + 1}, part->w, part->low, part->high);
    }
}

// Makes cell `last` the next part's cell 0.
INLINE void move_on(Part *part, int last) {
    part->w[0] = part->w[last];
    part->w[1] = part->w[last + 1];
    part->volume[1] = part->volume[last + 1];
    part->sound[0] = part->sound[last];
    part->high[0] = part->high[last];
}

RULES(hancock_rules)(const SchemeOptions *options, SchemeNeeds *needs) {
    (void)options;
    needs->order = 2;
    needs->most_robust = true;
}

static bool hancock_step(const Line *line, Conserved *flux) {
    SCRATCH_ARRAY(line, Part, part, 1);
    const Law law = line->law;
    const Conserved *u = line->cells;
    const Span faces = flux_faces(line->span);
    Update update = start_update();
    for (int i = 0; i < 3; i++) {
        convert_cell(law, u[faces.first - 1 + i], part, i);
    }
    reconstruct_part(line, 1, part);
    for (int first = faces.first, count = 1; first < faces.end; first += PART) {
        move_on(part, count);
        count = at_most(PART, faces.end - first);
        for (int i = 2; i < count + 2; i++) {
            convert_cell(law, u[first + i], part, i);
        }
        reconstruct_part(line, count, part);
        riemann_fluxes(line, (Span){first, first + count},
                       (FaceStates){part->high, part->low + 1, part->sound}, flux);
        update_part(line, flux, (Span){first, first + count}, &update);
    }
    return all(update.admissible);
}

KERNEL(hancock_advance)(const Line *line) {
    advance_in_parts(line, hancock_step);
}

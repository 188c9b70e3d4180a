// The MUSCL-Hancock scheme on primitive variables: limited slopes, half a step of the equations
// in quasi-linear form, then a Riemann problem at each face.
#include "schemes/limiters.h"
#include "schemes/riemann_flux.h"
#include "schemes/update.h"

// Faces that go through all the loops at a time, while they are in the first-level cache.
enum { PART = 4096 / sizeof(Conserved) };

// Cells are converted this far ahead of their use, to hide the latency of the division.
enum { LEAD = 3 };

// Shocks take minmod: with steeper slopes a slowly moving shock emits post-shock oscillations.
INLINE Primitive half_slope_of(Limiter limiter, const Primitive w[3]) {
    const Primitive half_slope = half_slopes(limiter, w);
    if (RARELY(any(is_steep(w[0], w[1], w[2])))) {
        return choose_state(lies_in_shock(w[0], w[1], w[2]), half_slopes(LIMITER_MINMOD, w),
                            half_slope);
    }
    return half_slope;
}

// The states on either side of each face at t + Δt/2, and the cells' sound speeds. To use less
// cache, the last two arrays at first hold the cells' primitive variables and specific volumes.
typedef struct {
    Primitive left[LINE_CAPACITY], right[LINE_CAPACITY];
    Vector sound[LINE_CAPACITY];
} Faces;

INLINE void convert_cell(Law law, Conserved u, Faces *faces, int j) {
    const Primitive w = to_primitive(law, u);
    faces->right[j] = w;
    faces->sound[j] = specific_volume(w);
}

INLINE void predict_faces(const Line *line, Limiter limiter, Span cells, Faces *faces) {
    const Law law = line->law;
    const Real lambda = line->lambda;
    const Conserved *u = line->cells;
    const int last = flux_faces(line->span).end + 1;
    Primitive *w = faces->right;
    for (int j = cells.first; j < cells.end; j++) {
        convert_cell(law, u[at_most(j + LEAD, last)], faces, j + LEAD);
        const Vector volume = faces->sound[j];
        faces->sound[j] = sound_speed(law, w[j], volume);
        const Primitive half_slope = half_slope_of(limiter, &w[j - 1]);
        const Primitive centre =
            subtract(w[j], scale(lambda, primitive_jacobian_times(law, w[j], volume, half_slope)));
        Primitive *low = &faces->right[j - 1], *high = &faces->left[j];
        *low = subtract(centre, half_slope);
        *high = add(centre, half_slope);

        const Mask usable = is_admissible_primitive(*low) & is_admissible_primitive(*high);
        if (RARELY(!all(usable))) {
            *low = choose_state(usable, *low, w[j]);
            *high = choose_state(usable, *high, w[j]);
        }
    }
}

void hancock_rules(const SchemeOptions *options, SchemeNeeds *needs) {
    (void)options;
    needs->most_robust = true;
}

void hancock_advance(const Line *line) {
    SCRATCH_ARRAY(line, Faces, faces, 1);
    Conserved *flux = faces->left;
    const Span all_faces = flux_faces(line->span);
    Update update = start_update(line);
    for (int j = all_faces.first - 1; j < all_faces.first + LEAD; j++) {
        convert_cell(line->law, line->cells[j], faces, j);
    }
    for (int first = all_faces.first; first < all_faces.end; first += PART) {
        const Span part = {first, at_most(first + PART, all_faces.end)};
        const Span cells = {first + (first > all_faces.first), part.end + 1};
        // The default limiter has a specialised loop, without the branch.
        if (line->options->limiter == LIMITER_MC) {
            predict_faces(line, LIMITER_MC, cells, faces);
        } else {
            predict_faces(line, line->options->limiter, cells, faces);
        }
        riemann_fluxes(line, part, faces->left, faces->right, faces->sound, flux, &update);
    }
    finish_update(line, &update, flux);
}

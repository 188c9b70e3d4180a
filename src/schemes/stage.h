// The conservative update that ends every stage of every scheme, with the positivity repair.
#pragma once

#include "schemes/line.h"

// How a stage forms its result, and the first-order flux that it falls back to.
typedef enum {
    STAGE_UPWIND,     // v_j - (F_j - F_{j-1}); local Lax-Friedrichs
    STAGE_CENTRAL,    // the same; Lax-Friedrichs, which is the scheme with zero slopes
    STAGE_CORRECTION, // the same; no flux
    STAGE_STAGGERED   // ½(v_{j-1} + v_j) - (F_j - F_{j-1}), with F_j in cell j; λf(v_j)
} StageKind;

typedef struct {
    StageKind kind;
    Real lambda;
    const Conserved *cells;
    Conserved *flux; // λ times the flux, over flux_faces(span). The repair changes it.
    Conserved *result;
    Span span;
} Stage;

// The faces whose flux a stage needs. They reach beyond the span, because the repair of a cell
// outside it changes a face of the span.
INLINE Span flux_faces(Span span) {
    return faces_of(widen(span, REPAIR_ROUNDS));
}

// λ times the central flux, less half the jump times `viscosity`.
INLINE Conserved viscous_flux(Law law, Real lambda, Vector viscosity, Conserved left,
                              Conserved right) {
    return subtract(scale(lambda, mean(physical_flux(law, left), physical_flux(law, right))),
                    scale_lanes(0.5 * viscosity, subtract(right, left)));
}

INLINE Conserved local_lax_friedrichs(Law law, Real lambda, Conserved left, Conserved right) {
    const Vector speed = max(signal_speed(law, left, NORMAL), signal_speed(law, right, NORMAL));
    return viscous_flux(law, lambda, lambda * speed, left, right);
}

void update_cells(const Line *line, const Stage *stage) PER_BUILD(update_cells);

// Sets the line's net flux to a stage's flux times its weight in the whole step, or adds that to
// it.
void accumulate_flux(const Line *line, const Conserved *flux, Real weight, bool adds)
    PER_BUILD(accumulate_flux);

// The update of a scheme that has one stage.
INLINE void finish_step(const Line *line, StageKind kind, Conserved *flux) {
    update_cells(line, &(Stage){kind, line->lambda, line->cells, flux, line->updated, line->span});
    accumulate_flux(line, flux, 1, false);
}

// The cells that go through all the loops of a kernel at a time. Its arrays then stay in the
// first-level cache, and each loop is simple enough for the CPU to overlap its iterations.
enum { PART = 64 / COMPONENTS };

// The same update, a part at a time.
typedef struct {
    Conserved behind; // the flux on the next cell's left
    Mask admissible;
} Update;

INLINE Update start_update(void) {
    return (Update){uniform_state(0), mask_from_lanes(ALL_LANES)};
}

// Updates the cells on the left of `faces`. The fluxes may lie in the line's `updated`.
INLINE void update_part(const Line *line, const Conserved *flux, Span faces, Update *update) {
    const Conserved *cells = line->cells;
    Conserved *updated = line->updated;
    const Ahead ahead = line->ahead[1];
    if (faces.first == flux_faces(line->span).first) {
        update->behind = flux[faces.first++];
    }
    for (int j = faces.first; j < faces.end; j++) {
        prefetch_cell(ahead, j, true);
        const Conserved cell = subtract(cells[j], subtract(flux[j], update->behind));
        update->behind = flux[j];
        update->admissible &= is_admissible(cell);
        updated[j] = cell;
    }
}

// Sets `flux`, and updates the cells with update_part; true if all are admissible.
typedef bool StepInParts(const Line *line, Conserved *flux);

// Unless something needs the fluxes, each new cell takes the place of one, which saves cache.
INLINE void advance_in_parts(const Line *line, StepInParts *step) {
    if (!line->net_flux && !line->positivity_retry && step(line, line->updated)) {
        return;
    }
    SCRATCH(line, Conserved, flux);
    if (step(line, flux) && !line->positivity_retry) {
        accumulate_flux(line, flux, 1, false);
    } else {
        finish_step(line, STAGE_UPWIND, flux);
    }
}

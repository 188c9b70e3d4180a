// Where an update leaves a cell without positive density and pressure, both of its faces take a
// first-order flux and its neighbours are updated again. Only fluxes change, so totals are kept.
//
// A neighbour may then fail in its turn, and the step is retried with a shorter Δt. This positivity
// retry also replaces every flux that fails the test of Hu, Adams and Shu, which makes the result
// positive at Courant numbers up to ½.
#include "schemes/stage.h"

INLINE Conserved new_cell(const Stage *stage, bool staggered, int j) {
    const Conserved *v = stage->cells;
    const Conserved start = staggered ? mean(v[j - 1], v[j]) : v[j];
    return subtract(start, subtract(stage->flux[j], stage->flux[j - 1]));
}

static Conserved first_order_flux(Law law, const Stage *stage, int j) {
    const Conserved left = stage->cells[j];
    if (stage->kind == STAGE_CORRECTION) {
        return uniform_state(0);
    }
    if (stage->kind == STAGE_STAGGERED) {
        return scale(stage->lambda, physical_flux(law, left));
    }
    const Conserved right = stage->cells[j + 1];
    return stage->kind == STAGE_CENTRAL ? viscous_flux(law, stage->lambda, splat(1), left, right)
                                        : local_lax_friedrichs(law, stage->lambda, left, right);
}

// A new cell is the mean of two states, each of which depends on one of its faces.
static Mask preserves_positivity(Law law, const Stage *stage, int j) {
    const Conserved left = stage->cells[j];
    const Conserved right = stage->kind == STAGE_STAGGERED ? left : stage->cells[j + 1];
    const bool includes_physical_flux = stage->kind == STAGE_UPWIND || stage->kind == STAGE_CENTRAL;
    const Real lambda = includes_physical_flux ? stage->lambda : 0;
    const Conserved outgoing = subtract(stage->flux[j], scale(lambda, physical_flux(law, left)));
    const Conserved incoming = subtract(stage->flux[j], scale(lambda, physical_flux(law, right)));
    return is_admissible(subtract(left, scale(2, outgoing))) &
           is_admissible(add(right, scale(2, incoming)));
}

// `replaced` holds, for each face, the lanes that have already fallen back.
static void use_first_order(const Line *line, const Stage *stage, int j, unsigned lanes,
                            Lanes *replaced) {
    lanes &= ALL_LANES & ~(unsigned)replaced[j];
    if (!lanes) {
        return;
    }
    stage->flux[j] =
        choose_state(mask_from_lanes(lanes), first_order_flux(line->law, stage, j), stage->flux[j]);
    replaced[j] |= lanes;
    for (int lane = 0; lane < LANES; lane++) {
        line->repairs->faces[j][lane] += lanes >> lane & 1;
    }
}

static void repair_failing_cells(const Line *line, const Stage *stage, Span cells,
                                 Lanes *replaced) {
    Lanes failing[LINE_CAPACITY] = {0};
    for (int j = cells.first; j < cells.end; j++) {
        failing[j] = ~mask_lanes(is_admissible(new_cell(stage, stage->kind == STAGE_STAGGERED, j)));
    }
    for (int j = cells.first; j < cells.end - 1; j++) {
        use_first_order(line, stage, j, failing[j] | failing[j + 1], replaced);
    }
}

static void update_with_repair(const Line *line, const Stage *stage) {
    Lanes replaced[LINE_CAPACITY] = {0};
    const Span faces = flux_faces(stage->span);
    for (int j = faces.first; line->positivity_retry && j < faces.end; j++) {
        use_first_order(line, stage, j, ~mask_lanes(preserves_positivity(line->law, stage, j)),
                        replaced);
    }
    for (int reach = REPAIR_ROUNDS; reach > 0; reach--) {
        repair_failing_cells(line, stage, widen(stage->span, reach), replaced);
    }
    for (int j = stage->span.first; j < stage->span.end; j++) {
        const Conserved cell = new_cell(stage, stage->kind == STAGE_STAGGERED, j);
        stage->result[j] = choose_state(is_admissible(cell), cell, uniform_state(NAN));
    }
    line->repairs->any = true;
}

// False if a cell needs the repair.
INLINE bool update_without_repair(const Stage stage, bool staggered, Ahead ahead) {
    Mask admissible = mask_from_lanes(ALL_LANES);
    for (int j = stage.span.first; j < stage.span.end; j++) {
        prefetch_cell(ahead, j, true);
        const Conserved cell = new_cell(&stage, staggered, j);
        admissible &= is_admissible(cell);
        stage.result[j] = cell;
    }
    for (int reach = 1; reach <= REPAIR_ROUNDS; reach++) {
        admissible &= is_admissible(new_cell(&stage, staggered, stage.span.first - reach));
        admissible &= is_admissible(new_cell(&stage, staggered, stage.span.end - 1 + reach));
    }
    return all(admissible);
}

void update_cells(const Line *line, const Stage *stage) {
    const bool done =
        !line->positivity_retry &&
        (stage->kind == STAGE_STAGGERED ? update_without_repair(*stage, true, line->ahead[1])
                                        : update_without_repair(*stage, false, line->ahead[1]));
    if (!done) {
        update_with_repair(line, stage);
    }
}

INLINE void accumulate_face(NetFlux *net_flux, const Conserved *flux, Real weight, bool adds, int j,
                            Span components) {
    for (int k = components.first; k < components.end; k++) {
        net_flux->q[k][j] =
            adds ? net_flux->q[k][j] + weight * flux[j].q[k] : weight * flux[j].q[k];
    }
}

void accumulate_flux(const Line *line, const Conserved *flux, Real weight, bool adds) {
    NetFlux *net_flux = line->net_flux;
    const Span faces = faces_of(line->span);
    if (net_flux && line->mass_alone) {
        for (int j = faces.first; j < faces.end; j++) {
            accumulate_face(net_flux, flux, weight, adds, j, (Span){0, 1});
        }
        accumulate_face(net_flux, flux, weight, adds, faces.first, (Span){1, COMPONENTS});
        accumulate_face(net_flux, flux, weight, adds, faces.end - 1, (Span){1, COMPONENTS});
    } else if (net_flux) {
        for (int j = faces.first; j < faces.end; j++) {
            accumulate_face(net_flux, flux, weight, adds, j, (Span){0, COMPONENTS});
        }
    }
}

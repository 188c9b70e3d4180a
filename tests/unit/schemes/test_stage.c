// The conservative update and its positivity repair.
#include "schemes/stage.h"
#include "support/lines.h"

TestSuite(update, .init = require_this_cpu);

enum { CELLS = 9, MIDDLE = LINE_HALO + CELLS / 2 };

typedef struct {
    TestLine test;
    Conserved flux[LINE_CAPACITY];
} Fixture;

// Gas at rest with c = 1, twice as dense and at twice the pressure right of the middle cell.
static void start(Fixture *fixture, double lambda) {
    open_line(&fixture->test, nonlinear_law, lambda, CELLS);
    for (int j = 0; j < LINE_CAPACITY; j++) {
        fixture->test.cells[j] = scale(j > MIDDLE ? 2 : 1, state_of(1.4, 0, 0, 2.5));
        fixture->flux[j] = uniform_state(0);
    }
}

static const Conserved *update(Fixture *fixture, StageKind kind) {
    const Line *line = &fixture->test.line;
    update_cells(
        line, &(Stage){kind, line->lambda, line->cells, fixture->flux, line->updated, line->span});
    return line->updated;
}

Test(update, moves_a_faces_flux_from_one_cell_to_the_next) {
    static Fixture fixture;
    start(&fixture, 0.25);
    fixture.flux[MIDDLE] = state_of(0.4, 0.1, -0.2, 0.5);
    const Conserved *result = update(&fixture, STAGE_UPWIND);
    EXPECT_STATE(result[MIDDLE - 1], state_of(1.4, 0, 0, 2.5), 0);
    EXPECT_STATE(result[MIDDLE], state_of(1, -0.1, 0.2, 2), ROUNDING);
    EXPECT_STATE(result[MIDDLE + 1], state_of(3.2, 0.1, -0.2, 5.5), ROUNDING);
    result = update(&fixture, STAGE_STAGGERED);
    EXPECT_STATE(result[MIDDLE + 1], state_of(2.5, 0.1, -0.2, 4.25), ROUNDING);
    cr_expect_not(fixture.test.repairs.any);
}

Test(update, accumulates_the_weighted_fluxes_of_its_stages) {
    static Fixture fixture;
    static NetFlux net_flux;
    start(&fixture, 0.25);
    fixture.test.line.net_flux = &net_flux;
    set_net_flux(&net_flux, MIDDLE, uniform_state(99));
    fixture.flux[MIDDLE] = state_of(4, 8, 12, 16);
    accumulate_flux(&fixture.test.line, fixture.flux, 0.25, false);
    accumulate_flux(&fixture.test.line, fixture.flux, 0.5, true);
    EXPECT_STATE(net_flux_on(&net_flux, MIDDLE), state_of(3, 6, 9, 12), 0);
}

#ifdef LAW_EULER

static int repaired_faces(const Fixture *fixture) {
    int count = 0;
    for (int i = 0; i < LINE_CAPACITY * LANES; i++) {
        count += fixture->test.repairs.faces[i / LANES][i % LANES];
    }
    return count;
}

// In lane 1 a flux takes more mass than the middle cell has. Across the jump, the mean flux of
// momentum is 1.5, and the viscosity is λc for local Lax-Friedrichs and 1 for Lax-Friedrichs.
Test(update, gives_both_faces_of_a_failing_cell_a_first_order_flux) {
    static Fixture fixture;
    const Conserved left = state_of(0, 0.25, 0, 0), none = uniform_state(0);
    const Conserved expected[][2] = {[STAGE_UPWIND] = {left, state_of(-0.175, 0.375, 0, -0.3125)},
                                     [STAGE_CENTRAL] = {left, state_of(-0.7, 0.375, 0, -1.25)},
                                     [STAGE_CORRECTION] = {none, none},
                                     [STAGE_STAGGERED] = {left, left}};
    for (StageKind kind = STAGE_UPWIND; kind <= STAGE_STAGGERED; kind++) {
        start(&fixture, 0.25);
        fixture.flux[MIDDLE].q[DENSITY][1] = 1.5;
        const Conserved *result = update(&fixture, kind);
        const Conserved low = choose_state(mask_from_lanes(2), expected[kind][0], none);
        const Conserved high = choose_state(mask_from_lanes(2), expected[kind][1], none);
        EXPECT_STATE(fixture.flux[MIDDLE - 1], low, ROUNDING);
        EXPECT_STATE(fixture.flux[MIDDLE], high, ROUNDING);
        EXPECT_STATE(result[MIDDLE], add(fixture.test.cells[MIDDLE], subtract(low, high)),
                     ROUNDING);
        cr_expect(fixture.test.repairs.any && fixture.test.repairs.faces[MIDDLE][1] == 1);
        cr_expect_eq(repaired_faces(&fixture), 2);
    }
}

// The cell is left with 0.6, but Hu, Adams and Shu's test allows each face only half of the mass.
Test(update, a_positivity_retry_also_replaces_fluxes_that_could_fail) {
    static Fixture fixture;
    static const double fluxes[] = {0.8, 0.6, -1.5, -1.3};
    for (int i = 0; i < 8; i++) {
        start(&fixture, 0.25);
        fixture.test.line.positivity_retry = i >= 4;
        fixture.flux[MIDDLE].q[DENSITY][0] = fluxes[i % 4];
        update(&fixture, STAGE_UPWIND);
        cr_expect_eq(repaired_faces(&fixture), i >= 4 && i % 2 == 0, "case %d", i);
    }
}

Test(update, marks_a_cell_that_first_order_fluxes_cannot_repair_with_nan) {
    static Fixture fixture;
    start(&fixture, 8);
    fixture.flux[MIDDLE].q[DENSITY][1] = 1.5;
    const Conserved *result = update(&fixture, STAGE_UPWIND);
    cr_expect_eq(mask_lanes(is_number(result[MIDDLE + 1].q[DENSITY])), ALL_LANES - 2);
}

#endif

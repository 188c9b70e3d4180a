// The list of cut cells.
#include <stdlib.h>

#include "checks.h"
#include "core/geometry/cut_search.h"
#include "support/problems.h"

#define PLANE                                                                                      \
    "grid.nx=20; grid.ny=10; time.end=1; state.gas.density=1; state.gas.pressure=1;"               \
    "initial.state=gas;"

typedef struct {
    int64_t cells, stored_parts, warnings;
    double lost_area, wall_length; // in cells
    bool reaches_left_halo;
} Tally;

static Tally tally_of(const char *settings) {
    Input input;
    CutCells cuts = {0};
    Error error;
    const Problem *problem = problem_from(&input, PLANE "%s", settings);
    cr_assert(cut_cells_find(&cuts, problem, NULL, &input.warnings, &error));
    Tally tally = {cuts.cells.count, cuts.stored_parts, input.warnings.count,
                   .reaches_left_halo = has_cut_cell_in(problem, &cuts, (Box){{{-2, 0}, {0, 10}}})};
    for (int64_t i = 0; i < cuts.cells.count; i++) {
        cr_assert_eq(cut_cell_at(&cuts, cuts.cells.items[i].place), &cuts.cells.items[i]);
        tally.lost_area += 1 - cuts.cells.items[i].fraction;
    }
    for (int64_t i = 0; i < cuts.edges.count; i++) {
        const CellEdge *edge = &cuts.edges.items[i];
        tally.wall_length += edge->side == ON_WALL ? chord_length(&edge->chord) : 0;
    }
    cut_cells_free(&cuts);
    input_free(&input);
    return tally;
}

Test(cut_search, solids_on_faces_cut_nothing) {
    cr_assert_eq(tally_of("solid.where=x > 0.3 && y < 0.5").cells, 0);
}

Test(cut_search, a_plate_parts_each_cell_that_it_crosses) {
    const Tally tally = tally_of("solid.where=abs(y - 0.53) < 0.05*dy");
    cr_assert(tally.cells == 20 && tally.stored_parts == 40 && tally.warnings == 0);
    assert_near(tally.lost_area, 2, 1e-13);
    assert_near(tally.wall_length, 40, 1e-13);
}

// The solid covers half of one face on the seam, which the cell across it then has as a wall.
Test(cut_search, a_solid_that_ends_on_a_periodic_seam_has_a_wall_there) {
    const Tally tally = tally_of("solid.where=x < 0.1 && y < 0.05; boundary.left=periodic;"
                                 "boundary.right=periodic");
    cr_assert(tally.cells == 4 && tally.reaches_left_halo);
    assert_near(tally.wall_length, 0.5 + 2 + 0.5, 1e-8);
}

Test(cut_search, too_many_gaps_on_a_face_are_warned_of) {
    cr_assert_eq(tally_of("solid.where=abs(x - 0.5) < 0.02 && y < 0.1 && sin(700*y) > 0").warnings,
                 1);
}

Test(list, keeps_its_items_as_it_grows) {
    LIST_OF(int) list = {0};
    Error error;
    for (int i = 0; i < 1000; i++) {
        cr_assert(LIST_APPEND(list, &error, i));
    }
    cr_assert(list.count == 1000 && list.items[0] == 0 && list.items[999] == 999);
    int64_t capacity = 0;
    cr_assert_null(list_grow(NULL, 0, &capacity, SIZE_MAX, &error));
    cr_assert_eq(capacity, 0);
    free(list.items);
}

// The parallel loop over boxes of cells.
#include <omp.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "checks.h"
#include "core/mesh/parallel_loop.h"

typedef struct {
    Box grid;
    atomic_int *visits, oversized;
} Visits;

static bool visit(void *context, Box box, State *buffer, Error *error) {
    Visits *visits = context;
    (void)error;
    memset(buffer, 0, LOOP_BOX_CELLS * sizeof *buffer); // the sanitizer checks that it fits
    visits->oversized += box_cells(box) > LOOP_BOX_CELLS;
    for (int64_t row = box.rows.first; row < box.rows.end; row++) {
        for (int64_t column = box.columns.first; column < box.columns.end; column++) {
            visits->visits[box_index(visits->grid, column, row)]++;
        }
    }
    return true;
}

static void assert_each_visited_once(Grid grid, Box cells) {
    const int64_t count = box_cells(grid_box(&grid)), columns = grid.cells[AXIS_X];
    Error error;
    Visits visits = {grid_box(&grid), allocate(count, sizeof(atomic_int), &error)};
    cr_assert_not_null(visits.visits);
    cr_assert(parallel_for_boxes(&grid, cells, visit, &visits, &error));
    cr_assert_eq(visits.oversized, 0);
    for (int64_t i = 0; i < count; i++) {
        cr_assert_eq(visits.visits[i], box_holds(cells, (int64_t[]){i % columns, i / columns}));
    }
    free(visits.visits);
}

Test(parallel_loop, visits_each_cell_once) {
    for (int threads = 1; threads <= 3; threads += 2) {
        omp_set_num_threads(threads);
        assert_each_visited_once((Grid){1, {10000, 1}}, (Box){{{7, 9999}, {0, 1}}});
        assert_each_visited_once((Grid){2, {200, 200}}, (Box){{{70, 193}, {63, 129}}});
        assert_each_visited_once((Grid){2, {70, 3200}}, (Box){{{0, 70}, {0, 3200}}});
        assert_each_visited_once((Grid){2, {9, 9}}, (Box){{{0, 9}, {4, 4}}});
    }
}

// The first box that fails waits until a later one has, if another thread is there to take it.
static bool fail_from_row_128(void *context, Box box, State *buffer, Error *error) {
    atomic_bool *later_failed = context;
    (void)buffer;
    const int row = (int)box.rows.first;
    while (row == 128 && omp_get_num_threads() > 1 && !*later_failed) {
        sched_yield();
    }
    if (row > 128) {
        *later_failed = true;
    }
    return row < 128 || REFUSE(error, "row %d", row);
}

Test(parallel_loop, reports_the_first_failure_in_grid_order) {
    const Grid grid = {2, {10, 640}};
    for (int threads = 1; threads <= 4; threads++) {
        atomic_bool later_failed = false;
        Error error;
        omp_set_num_threads(threads);
        assert_refused(
            parallel_for_boxes(&grid, grid_box(&grid), fail_from_row_128, &later_failed, &error),
            error, "row 128");
    }
}

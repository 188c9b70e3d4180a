// Ranges, boxes, and the coordinates of cells and ghost cells.
#include "checks.h"
#include "core/formulas.h"

static const Grid grid = {2, {8, 4}, {-1, 2}, {3, 3}};

static bool is_range(Range range, int64_t first, int64_t end) {
    return range.first == first && range.end == end;
}

static bool is_at(Point point, double x, double y) {
    return point.position[AXIS_X] == x && point.position[AXIS_Y] == y;
}

Test(grid, indices_wrap_from_either_direction) {
    cr_assert(index_wrap(-1, 5) == 4 && index_wrap(-10, 5) == 0 && index_wrap(12, 5) == 2);
    cr_assert(divide_up(0, 4) == 0 && divide_up(8, 4) == 2 && divide_up(9, 4) == 3);
}

Test(grid, ranges_clip_and_join) {
    cr_assert(is_range(range_clip((Range){2, 9}, (Range){4, 20}), 4, 9));
    cr_assert(is_range(range_join((Range){7, 9}, (Range){2, 4}), 2, 9));
    cr_assert(is_range(range_join((Range){50, 50}, (Range){2, 4}), 2, 4));
    cr_assert(is_range(range_join((Range){2, 4}, (Range){-5, -7}), 2, 4));
}

Test(grid, the_parts_of_a_range_tile_it_evenly) {
    for (int parts = 1; parts <= 20; parts++) {
        int64_t next = 3;
        for (int part = 0; part < parts; part++) {
            const Range range = range_share((Range){3, 16}, part, parts);
            cr_assert_eq(range.first, next);
            cr_assert_lt(fabs((double)range_length(range) - 13.0 / parts), 1);
            next = range.end;
        }
        cr_assert_eq(next, 16);
    }
}

Test(grid, boxes_count_index_join_and_halve) {
    const Box box = {{{2, 5}, {10, 17}}}, empty = {{{0, 9}, {4, 4}}};
    cr_assert_eq(box_cells(box), 21);
    cr_assert_eq(box_index(box, 4, 12), 8);
    cr_assert(box_holds(box, (int64_t[]){2, 16}) && !box_holds(box, (int64_t[]){5, 16}));
    cr_assert_eq(box_cells(box_widen(box, 1)), 45);
    cr_assert_eq(box_cells(box_join(empty, box_join(box, empty))), 21);
    cr_assert_eq(box_cells(box_join(box, cell_box(0, 0))), 85);
    cr_assert(is_range(box_half(box, 0).rows, 10, 13) && is_range(box_half(box, 1).rows, 13, 17));
}

Test(grid, cells_and_ghost_cells_have_their_centres) {
    cr_assert(grid_spacing(&grid, AXIS_X) == 0.5 && grid_face(&grid, AXIS_Y, 4) == 3);
    cr_assert(is_at(cell_point(&grid, 1, 2, 0), -0.25, 2.625));
    cr_assert(is_at(ghost_point(&grid, SIDE_LEFT, 0, 1, 0), -1.25, 2.125));
    cr_assert(is_at(ghost_point(&grid, SIDE_TOP, 7, 2, 0), 2.75, 3.375));
    cr_assert(is_at(ghost_point(&grid, SIDE_RIGHT, -1, 1, 0), 3.25, 2.875));
}

Test(grid, one_that_is_symmetric_about_zero_has_bitwise_symmetric_centres) {
    const Grid line = {1, {37, 1}, {-0.7}, {0.7}};
    for (int i = 0; i < 37; i++) {
        cr_assert_eq(grid_centre(&line, AXIS_X, i), -grid_centre(&line, AXIS_X, 36 - i));
    }
}

Test(grid, the_region_of_some_cells_just_holds_their_centres) {
    const Interval x =
        cells_region(&grid, (Box){{{1, 3}, {0, 1}}}, interval_point(0)).position[AXIS_X];
    cr_assert(x.low < -0.25 && x.low > -0.26 && x.high > 0.25 && x.high < 0.26);
}

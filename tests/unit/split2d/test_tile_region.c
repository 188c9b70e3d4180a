#include <criterion/criterion.h>

#include "split2d/tile_region.h"
#include "support/random.h"

static const int64_t origin[2] = {256, 1003};

// Within the tile and a halo of 20.
static Box random_box(Random *random) {
    Box box;
    for (int axis = 0; axis < 2; axis++) {
        const int64_t first = origin[axis] - 20 + (int64_t)random_below(random, MAX_TILE_SIDE + 20);
        box.span[axis] = (Range){first, first + (int64_t)random_below(random, 20)};
    }
    return box;
}

Test(tile_region, holds_all_that_was_added) {
    Random random = random_from(1);
    for (int trial = 0; trial < 500; trial++) {
        TileRegion regions[2] = {empty_region(origin), empty_region(origin)};
        Box boxes[4];
        for (int i = 0; i < 4; i++) {
            region_add(&regions[i % 2], boxes[i] = random_box(&random));
        }
        region_join(&regions[0], &regions[1]);
        for (int i = 0; i < 8; i++) {
            const Axis axis = i % 2;
            const Box box = boxes[i / 2];
            const int64_t last = box.span[axis_across(axis)].end - 1;
            const Range cells = region_along(&regions[0], axis, (Range){last, last + 1});
            cr_assert(box_is_empty(box) ||
                      (cells.first <= box.span[axis].first && cells.end >= box.span[axis].end));
        }
    }
}

Test(tile_region, keeps_the_bands_apart) {
    TileRegion region = empty_region(origin);
    cr_assert_leq(range_length(region_along(&region, AXIS_Y, (Range){256, 384})), 0);
    region_add(&region, (Box){{{256, 260}, {1003, 1011}}});
    region_add(&region, (Box){{{300, 310}, {1043, 1051}}});
    const Range row = region_along(&region, AXIS_X, (Range){1044, 1045}),
                column = region_along(&region, AXIS_Y, (Range){259, 300});
    cr_assert(row.first == 300 && row.end == 310 && column.first == 1003 && column.end == 1011);
    cr_assert_leq(range_length(region_along(&region, AXIS_X, (Range){1011, 1043})), 0);
    cr_assert_leq(range_length(region_along(&region, AXIS_Y, (Range){260, 300})), 0);
}

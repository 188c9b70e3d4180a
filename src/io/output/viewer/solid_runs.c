#include "io/output/viewer/solid_runs.h"

#include <stdlib.h>
#include <string.h>

#include "io/blocks.h"

typedef LIST_OF(Range) RunList;

static bool add_cell(RunList *list, int64_t number, bool starts_row, Error *error) {
    if (!starts_row && list->count > 0 && list->items[list->count - 1].end == number) {
        list->items[list->count - 1].end++;
        return true;
    }
    return LIST_APPEND(*list, error, (Range){number, number + 1});
}

static bool add_block(RunList *list, const Grid *grid, const Field *cells, Box block,
                      const uint8_t *marks, Error *error) {
    bool ok = true;
    for (int64_t row = block.rows.first; row < block.rows.end; row++) {
        for (int64_t column = block.columns.first; ok && column < block.columns.end; column++) {
            if (*marks++ || isnan(field_value(cells, column, row, DENSITY))) {
                ok = add_cell(list, cell_number(grid, column, row), column == 0, error);
            }
        }
    }
    return ok;
}

static bool list_own(RunList *list, const Grid *grid, const Field *cells, Hdf5File *snapshot,
                     Error *error) {
    const Blocks blocks = blocks_of(cells->rows, cells->columns);
    uint8_t *marks = allocate(blocks_most_cells(&blocks), 1, error);
    Extent shape;
    const hid_t dataset = snapshot ? hdf5_open_dataset(snapshot, "solid", &shape) : H5I_INVALID_HID;
    bool ok = ranks_agree(marks != NULL, error);
    for (int64_t index = 0; ok && index < blocks.count; index++) {
        const Box block = block_at(&blocks, index);
        if (snapshot) {
            hdf5_read(snapshot, dataset, H5T_NATIVE_UINT8, block_extent(block, grid->dimensions, 0),
                      marks);
        }
        ok = ranks_agree(add_block(list, grid, cells, block, marks, error), error);
    }
    free(marks);
    return ok;
}

bool solid_runs_gather(SolidRuns *runs, const Grid *grid, const Field *cells, Hdf5File *snapshot,
                       Error *error) {
    RunList own = {0};
    *runs = (SolidRuns){0};
    bool ok = list_own(&own, grid, cells, snapshot, error);
    if (ok) {
        const Range place = ranks_place(own.count, &runs->count);
        runs->items = allocate(runs->count, sizeof *runs->items, error);
        ok = ranks_agree(runs->items != NULL, error);
        if (ok && own.count > 0) {
            memcpy(runs->items + place.first, own.items, own.count * sizeof *own.items);
        }
    }
    if (ok) {
        ranks_sum_integers((uint64_t *)runs->items, 2 * runs->count);
    }
    free(own.items);
    return ok;
}

int64_t find_range(const void *items, int64_t count, size_t size, int64_t index) {
    int64_t low = 0, high = count;
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (((const Range *)((const char *)items + middle * size))->first <= index) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low - 1;
}

bool solid_runs_hold(const SolidRuns *runs, const Grid *grid, int64_t column, int64_t row) {
    const int64_t number = cell_number(grid, column, row);
    const int64_t run = find_range(runs->items, runs->count, sizeof *runs->items, number);
    return box_holds(grid_box(grid), (int64_t[]){column, row}) && run >= 0 &&
           number < runs->items[run].end;
}

#include "core/geometry/cut_cells.h"

#include <stddef.h>

static const CutCell *first_from(const CutCells *cuts, int64_t row, int64_t column) {
    int64_t low = 0, high = cuts->cells.count;
    while (low < high) {
        const int64_t middle = (low + high) / 2, *place = cuts->cells.items[middle].place;
        if (place[AXIS_Y] < row || (place[AXIS_Y] == row && place[AXIS_X] < column)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return cuts->cells.items + low;
}

CutRun cut_cells_in_row(const CutCells *cuts, int64_t row, Range columns) {
    if (!has_cut_cells(cuts)) {
        return (CutRun){0};
    }
    return (CutRun){first_from(cuts, row, columns.first), first_from(cuts, row, columns.end)};
}

const CutCell *cut_cell_at(const CutCells *cuts, const int64_t cell[2]) {
    const CutRun run =
        cut_cells_in_row(cuts, cell[AXIS_Y], (Range){cell[AXIS_X], cell[AXIS_X] + 1});
    return run.first != run.end ? run.first : NULL;
}

bool has_cut_cell_in(const Problem *problem, const CutCells *cuts, Box box) {
    const int64_t *cells = problem->grid.cells;
    const Range rows = range_clip(box.rows, existing_cells(problem, AXIS_Y));
    const int images = problem->periodic[AXIS_X];
    bool found = false;
    for (int64_t row = rows.first; has_cut_cells(cuts) && row < rows.end; row++) {
        for (int image = -images; image <= images; image++) {
            const int64_t shift = image * cells[AXIS_X];
            const CutRun run =
                cut_cells_in_row(cuts, index_wrap(row, cells[AXIS_Y]),
                                 (Range){box.columns.first + shift, box.columns.end + shift});
            found |= run.first != run.end;
        }
    }
    return found;
}

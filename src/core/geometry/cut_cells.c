#include "core/geometry/cut_cells.h"

#include <stddef.h>

static CutCell *first_from(const CutCells *cuts, Axis axis, int64_t line, int64_t position) {
    int64_t low = 0, high = cuts->count;
    while (low < high) {
        const int64_t middle = (low + high) / 2, *place = cuts->along[axis][middle].place;
        const int64_t own_line = place[axis_across(axis)];
        if (own_line < line || (own_line == line && place[axis] < position)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return cuts->along[axis] + low;
}

CutRun cut_cells_on_line(const CutCells *cuts, Axis axis, int64_t line, Range positions) {
    if (cuts->count == 0) {
        return (CutRun){0};
    }
    return (CutRun){first_from(cuts, axis, line, positions.first),
                    first_from(cuts, axis, line, positions.end)};
}

CutCell *cut_cell_at(const CutCells *cuts, const int64_t cell[2]) {
    const CutRun run =
        cut_cells_on_line(cuts, AXIS_X, cell[AXIS_Y], (Range){cell[AXIS_X], cell[AXIS_X] + 1});
    return run.first != run.end ? run.first : NULL;
}

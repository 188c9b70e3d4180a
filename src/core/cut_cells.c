#include "core/cut_cells.h"

#include <stdlib.h>
#include <string.h>

#include "core/ranks.h"
#include "core/sampling.h"

// Gas between two walls that are closer than this rings at the full time step.
static const double least_room = 0.9;

typedef struct {
    const Problem *problem;
    Evaluator *evaluator;
    const Field *field;
    CutCells *cuts;
    int64_t capacity;
    double first_thickened; // as minus its index in the grid
    Error *error;
} Search;

static bool is_beyond(const Problem *problem, const int64_t cell[2], Axis axis) {
    return !problem->periodic[axis] && (cell[axis] < 0 || cell[axis] >= problem->grid.cells[axis]);
}

static CellShape shape_at(const Search *search, const int64_t cell[2]) {
    const Problem *problem = search->problem;
    const int64_t reach = problem_needs(problem).halo + 1, column = cell[AXIS_X],
                  row = cell[AXIS_Y];
    const Box held = box_widen(field_box(search->field), reach);
    CellShape shape =
        cell_shape(problem, search->evaluator, index_wrap(column, problem->grid.cells[AXIS_X]),
                   index_wrap(row, problem->grid.cells[AXIS_Y]));
    if (!box_is_empty(box_clip(cell_box(column, row), held)) &&
        isnan(field_value(search->field, column, row, DENSITY))) {
        return (CellShape){.is_thickened = shape.is_thickened};
    }
    return shape;
}

// A face is open where both of its cells have it so.
static void measure_face(const Problem *problem, CutCell *cut, Side side, const Openings *own,
                         const Openings *other) {
    const double row = (double)cut->place[AXIS_Y];
    double length = 0;
    for (int i = 0; i < own->count; i++) {
        for (int j = 0; j < other->count; j++) {
            const double first = fmax(own->first[i], other->first[j]),
                         end = fmin(own->end[i], other->end[j]);
            const double height =
                side_axis(side) == AXIS_X ? 0.5 * (first + end) : side == SIDE_TOP;
            length += fmax(0, end - first);
            cut->area[side] += fmax(0, end - first) * radial_weight(problem, row + height);
        }
    }
    const double whole =
        radial_weight(problem, row + (side_axis(side) == AXIS_X ? 0.5 : side == SIDE_TOP));
    cut->open[side] = whole > 0 ? cut->area[side] / whole : length;
}

static void cell_beside(const CutCell *cut, Side side, int64_t cell[2]) {
    const Axis axis = side_axis(side);
    cell[axis] = cut->place[axis] + (side == side_high(axis) ? 1 : -1);
    cell[axis_across(axis)] = cut->place[axis_across(axis)];
}

static bool append(Search *search, CutCell cut) {
    CutCells *cuts = search->cuts;
    if (cuts->count == search->capacity) {
        search->capacity = 2 * search->capacity + 256;
        CutCell *larger = realloc(cuts->along[AXIS_X], search->capacity * sizeof cut);
        if (!larger) {
            return FAIL(search->error, "out of memory for the cut cells");
        }
        cuts->along[AXIS_X] = larger;
    }
    cuts->along[AXIS_X][cuts->count++] = cut;
    return true;
}

// A whole cell beside solid ones is not cut: the sweeps mirror it.
static bool examine_cell(Search *search, int64_t column, int64_t row) {
    const Problem *problem = search->problem;
    CutCell cut = {{column, row}};
    const CellShape shape = shape_at(search, cut.place);
    if (shape.is_thickened &&
        !box_is_empty(box_clip(cell_box(column, row), field_box(search->field)))) {
        search->first_thickened = fmax(search->first_thickened,
                                       -(double)box_index(grid_box(&problem->grid), column, row));
    }
    bool is_cut = shape.fraction < 1;
    for (int side = 0; shape.fraction > 0 && side < SIDE_COUNT; side++) {
        int64_t next[2];
        cell_beside(&cut, side, next);
        const bool at_side = is_beyond(problem, next, side_axis(side));
        const CellShape other = at_side ? shape : shape_at(search, next);
        measure_face(problem, &cut, side, &shape.faces[side],
                     &other.faces[at_side ? side : side ^ 1]);
        is_cut |= cut.open[side] < 1 && other.fraction > 0;
    }
    cut.fraction = shape.fraction;
    cut.volume = shape.fraction * radial_weight(problem, (double)row + shape.height);
    return shape.fraction == 0 || !is_cut || append(search, cut);
}

static bool touches_seam(const Problem *problem, Axis axis, Range cells) {
    return problem->periodic[axis] && (cells.first <= 0 || cells.end >= problem->grid.cells[axis]);
}

static bool search_row(Search *search, int64_t row, Range columns) {
    const Problem *problem = search->problem;
    const int64_t wrapped = index_wrap(row, problem->grid.cells[AXIS_Y]);
    const Box box = {{columns, {wrapped, wrapped + 1}}};
    if (!touches_seam(problem, AXIS_X, columns) &&
        !touches_seam(problem, AXIS_Y, box.span[AXIS_Y]) &&
        cells_are_uncut(problem, search->evaluator, box, 1)) {
        return true;
    }
    return range_length(columns) == 1 ? examine_cell(search, columns.first, row)
                                      : search_row(search, row, range_share(columns, 0, 2)) &&
                                            search_row(search, row, range_share(columns, 1, 2));
}

static bool search_rows(Search *search) {
    const Problem *problem = search->problem;
    // Beyond the halo lie a face's neighbour, and the neighbours that say whether it is cramped.
    Box box = box_widen(field_box(search->field), problem_needs(problem).halo + 2);
    for (int axis = 0; axis < 2; axis++) {
        if (!problem->periodic[axis]) {
            box.span[axis] = range_clip(box.span[axis], (Range){0, problem->grid.cells[axis]});
        }
    }
    bool ok = true;
    for (int64_t row = box.span[AXIS_Y].first; ok && row < box.span[AXIS_Y].end; row++) {
        ok = search_row(search, row, box.span[AXIS_X]);
    }
    return ok;
}

// The cell that shares a face, if it is cut; in a wall, the cell's own image.
static CutCell *cut_beside(const Search *search, CutCell *cut, Side side) {
    const Problem *problem = search->problem;
    int64_t next[2];
    cell_beside(cut, side, next);
    if (is_beyond(problem, next, side_axis(side))) {
        const Point point =
            ghost_point(&problem->grid, side, cut->place[axis_across(side_axis(side))], 1, 0);
        return problem->formulas.pick(search->evaluator, side, &point).kind == PICK_WALL ? cut
                                                                                         : NULL;
    }
    const CutRun run = cut_cells_on_line(search->cuts, AXIS_X, next[AXIS_Y],
                                         (Range){next[AXIS_X], next[AXIS_X] + 1});
    return run.first < run.end ? run.first : NULL;
}

// In the tip of a groove, the share of a face that has walls close on both sides is shut.
static void close_if_cramped(const Search *search, CutCell *cut, Side side) {
    CutCell *other =
        cut_shielded(cut, side) > 0 && cut->area[side] > 0 ? cut_beside(search, cut, side) : NULL;
    const Side facing = other == cut ? side : side ^ 1;
    if (!other || cut_shielded(other, facing) == 0 ||
        cut_depth(cut, side) + cut_depth(other, facing) >= least_room) {
        return;
    }
    const double open = fmax(cut->open[side ^ 1], other->open[facing ^ 1]);
    cut->area[side] = other->area[facing] = cut->area[side] * (open / cut->open[side]);
    cut->open[side] = other->open[facing] = open;
}

static int compare_by_columns(const void *first, const void *second) {
    const int64_t *a = ((const CutCell *)first)->place, *b = ((const CutCell *)second)->place;
    const Axis axis = a[AXIS_X] != b[AXIS_X] ? AXIS_X : AXIS_Y;
    return (a[axis] > b[axis]) - (a[axis] < b[axis]);
}

static bool finish_list(const Search *search) {
    CutCells *cuts = search->cuts;
    if (cuts->count == 0) {
        return true;
    }
    for (int64_t i = 0; i < SIDE_COUNT * cuts->count; i++) {
        close_if_cramped(search, &cuts->along[AXIS_X][i / SIDE_COUNT], i % SIDE_COUNT);
    }
    cuts->along[AXIS_Y] = allocate(cuts->count, sizeof(CutCell), search->error);
    if (cuts->along[AXIS_Y]) {
        memcpy(cuts->along[AXIS_Y], cuts->along[AXIS_X], cuts->count * sizeof(CutCell));
        qsort(cuts->along[AXIS_Y], cuts->count, sizeof(CutCell), compare_by_columns);
    }
    return cuts->along[AXIS_Y] != NULL;
}

bool cut_cells_find(CutCells *cuts, const Problem *problem, const Field *field, Warnings *warnings,
                    Error *error) {
    Evaluator *evaluator = problem->formulas.open(problem->formulas.source, error);
    Search search = {problem, evaluator, field, cuts, 0, -INFINITY, error};
    const bool ok = evaluator && search_rows(&search) && finish_list(&search);
    problem->formulas.close(evaluator);
    double largest[2] = {(double)cuts->count, search.first_thickened};
    ranks_max(largest, 2);
    cuts->exist = largest[0] > 0;
    if (warnings && isfinite(largest[1])) {
        const int64_t index = (int64_t)-largest[1], columns = problem->grid.cells[AXIS_X];
        warnings_add(warnings,
                     "%s: a feature is thinner than a cell, first in %s, so the solid is thickened "
                     "there and cannot leak; refine the grid to resolve it",
                     problem->formulas.solid_origin,
                     describe_cell(problem, index % columns, index / columns).text);
    }
    return ranks_agree(ok, error);
}

void cut_cells_free(CutCells *cuts) {
    free(cuts->along[AXIS_X]);
    free(cuts->along[AXIS_Y]);
}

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

#include "core/geometry/cut_search.h"

#include <stdlib.h>
#include <string.h>

#include "core/geometry/wall.h"
#include "core/mesh/ranks.h"

// Gas between two walls that are closer than this rings at the full time step.
static const double least_room = 0.9;
// A wall that rises by less than this share of a cell in each runs along the grid.
static const double least_slope = 1e-4;

typedef struct {
    const Problem *problem;
    const Field *field;
    CutCells *cuts;
    Error *error;
    ShapeCache shapes;
    int64_t capacity;
    double first_thickened, first_throttled; // as in note_cell
    WallLine *lines;                         // of this rank's own cut cells
    int64_t line_count, line_capacity;
} Search;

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

// A list with room for one more item. On failure the result is NULL, and the list stays as it was.
static void *with_room(void *list, int64_t count, int64_t *capacity, size_t size, Error *error) {
    if (count < *capacity) {
        return list;
    }
    *capacity = 2 * count + 256;
    void *larger = realloc(list, *capacity * size);
    if (!larger) {
        error_set(error, STATUS_FAILED, "out of memory for the cut cells");
    }
    return larger;
}

static bool append_cut(Search *search, CutCell cut) {
    CutCells *cuts = search->cuts;
    CutCell *list =
        with_room(cuts->along[AXIS_X], cuts->count, &search->capacity, sizeof cut, search->error);
    if (list) {
        cuts->along[AXIS_X] = list;
        list[cuts->count++] = cut;
    }
    return list != NULL;
}

static bool append_lines(Search *search, const int64_t cell[2]) {
    WallLine lines[MAX_WALL_LINES];
    for (int i = 0, count = cell_wall_lines(&search->shapes, cell, lines); i < count; i++) {
        WallLine *list = with_room(search->lines, search->line_count, &search->line_capacity,
                                   sizeof *list, search->error);
        if (!list) {
            return false;
        }
        search->lines = list;
        list[search->line_count++] = lines[i];
    }
    return true;
}

static bool is_own(const Search *search, const int64_t cell[2]) {
    return box_holds(field_box(search->field), cell);
}

// A whole cell beside solid ones is not cut: the sweeps mirror it.
static bool examine_cell(Search *search, int64_t column, int64_t row) {
    const Problem *problem = search->problem;
    CutCell cut = {{column, row}};
    const CellShape shape = shape_at(&search->shapes, cut.place);
    if (shape.is_thickened && is_own(search, cut.place)) {
        note_cell(search->problem, cut.place, &search->first_thickened);
    }
    if (shape.fraction == 0) {
        return true;
    }
    bool is_cut = shape.fraction < 1;
    for (int side = 0; side < SIDE_COUNT; side++) {
        int64_t next[2];
        const bool at_boundary = !cell_beside(problem, cut.place, side, next);
        const CellShape other = at_boundary ? shape : shape_at(&search->shapes, next);
        measure_face(problem, &cut, side, &shape.faces[side],
                     &other.faces[at_boundary ? side : side ^ 1]);
        is_cut |= cut.open[side] < 1 && other.fraction > 0;
    }
    cut.fraction = shape.fraction;
    cut.volume = shape.fraction * radial_weight(problem, (double)row + shape.height);
    return !is_cut || (append_cut(search, cut) &&
                       (!is_own(search, cut.place) || append_lines(search, cut.place)));
}

static bool touches_seam(const Problem *problem, Axis axis, Range cells) {
    return problem->periodic[axis] && (cells.first <= 0 || cells.end >= problem->grid.cells[axis]);
}

static bool search_row(Search *search, int64_t row, Range columns) {
    const Problem *problem = search->problem;
    const int64_t wrapped = index_wrap(row, problem->grid.cells[AXIS_Y]);
    const Box box = {{columns, {wrapped, wrapped + 1}}};
    if (!touches_seam(problem, AXIS_X, columns) && !touches_seam(problem, AXIS_Y, box.rows) &&
        cells_are_uncut(problem, box, 1)) {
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
    for (int64_t row = box.rows.first; ok && row < box.rows.end; row++) {
        ok = search_row(search, row, box.columns);
    }
    return ok;
}

// The cell that shares a face, if it is cut; in a wall, the cell's own image.
static CutCell *cut_beside(const Search *search, CutCell *cut, Side side) {
    const Problem *problem = search->problem;
    int64_t next[2];
    if (!cell_beside(problem, cut->place, side, next)) {
        return boundary_is_wall(problem, cut->place, side) ? cut : NULL;
    }
    return cut_cell_at(search->cuts, next);
}

// The cell across a face, if a share of that face has walls close on both sides.
static CutCell *cramped_with(const Search *search, CutCell *cut, Side side) {
    CutCell *other =
        cut_shielded(cut, side) > 0 && cut->area[side] > 0 ? cut_beside(search, cut, side) : NULL;
    const Side facing = other == cut ? side : side ^ 1;
    if (!other || cut_shielded(other, facing) == 0 ||
        cut_depth(cut, side) + cut_depth(other, facing) >= least_room) {
        return NULL;
    }
    return other;
}

// That share is shut, which does no harm in the tip of a groove.
static void close_if_cramped(const Search *search, CutCell *cut, Side side) {
    CutCell *other = cramped_with(search, cut, side);
    if (!other) {
        return;
    }
    const Side facing = other == cut ? side : side ^ 1;
    const double open = fmax(cut->open[side ^ 1], other->open[facing ^ 1]);
    cut->area[side] = other->area[facing] = cut->area[side] * (open / cut->open[side]);
    cut->open[side] = other->open[facing] = open;
}

static bool tapers(const CutCell *cut, Axis axis) {
    return fabs(cut->open[side_low(axis)] - cut->open[side_high(axis)]) > least_slope;
}

// Whether a face that will be shut is one that gas must cross on its way through a gap.
static bool throttles_gap(const Search *search, CutCell *cut, Side side) {
    const CutCell *other = cramped_with(search, cut, side);
    const Axis along = axis_across(side_axis(side));
    return other && other != cut && (tapers(cut, along) || tapers(other, along)) &&
           !is_dead_end(search->problem, cut->place, other->place, side_low(along)) &&
           !is_dead_end(search->problem, cut->place, other->place, side_high(along));
}

static void find_throttled_gap(Search *search) {
    for (int64_t i = 0; i < search->cuts->count && !isfinite(search->first_throttled); i++) {
        CutCell *cut = &search->cuts->along[AXIS_X][i];
        if (is_own(search, cut->place) &&
            (throttles_gap(search, cut, SIDE_RIGHT) || throttles_gap(search, cut, SIDE_TOP))) {
            note_cell(search->problem, cut->place, &search->first_throttled);
        }
    }
}

static int compare_by_columns(const void *first, const void *second) {
    const int64_t *a = ((const CutCell *)first)->place, *b = ((const CutCell *)second)->place;
    const Axis axis = a[AXIS_X] != b[AXIS_X] ? AXIS_X : AXIS_Y;
    return (a[axis] > b[axis]) - (a[axis] < b[axis]);
}

static bool finish_list(Search *search) {
    CutCells *cuts = search->cuts;
    if (cuts->count == 0) {
        return true;
    }
    find_throttled_gap(search);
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

static void warn_of_thin_parts(const Problem *problem, double first_thickened,
                               double first_throttled, Warnings *warnings) {
    if (isfinite(first_thickened)) {
        WARN(warnings, thin_solid, problem->solid.origin,
             describe_noted_cell(problem, first_thickened).text);
    }
    if (isfinite(first_throttled)) {
        WARN(warnings, narrow_gap, problem->solid.origin,
             describe_noted_cell(problem, first_throttled).text);
    }
}

bool cut_cells_find(CutCells *cuts, const Problem *problem, const Field *field, Warnings *warnings,
                    Error *error) {
    Search search = {
        problem, field, cuts, error, .first_thickened = -INFINITY, .first_throttled = -INFINITY};
    const bool ok = shape_cache_create(&search.shapes, problem, field, error) &&
                    search_rows(&search) && finish_list(&search);
    shape_cache_free(&search.shapes);
    double largest[3] = {(double)cuts->count, search.first_thickened, search.first_throttled};
    ranks_max(largest, 3);
    cuts->exist = largest[0] > 0;
    warn_of_thin_parts(problem, largest[1], largest[2], warnings);
    cuts->wall = ranks_agree(ok, error)
                     ? wall_find(problem, field, cuts, search.lines, search.line_count, error)
                     : NULL;
    free(search.lines);
    return cuts->wall != NULL;
}

void cut_cells_free(CutCells *cuts) {
    free(cuts->along[AXIS_X]);
    free(cuts->along[AXIS_Y]);
    wall_free(cuts->wall);
}

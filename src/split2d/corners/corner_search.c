#include "split2d/corners/corners.h"

#include <stdlib.h>

#include "core/mesh/ranks.h"

// The solid's angle at a corner, in degrees. The false entropy goes with the square of the turn,
// and is slight below 10°. A sharper tip cannot be told from a thin plate.
static const double widest_corner = 170, sharpest_corner = 15;

// In cells from the grid's corner.
typedef struct {
    double at[2];
} Corner;

typedef struct {
    const Problem *problem;
    const Solution *solution;
    LIST_OF(Corner) found;
    Corners *corners;
    Error *error;
} Search;

// The cell may lie in the halo. False beyond a boundary that is not periodic.
static bool wrap_cell(const Problem *problem, const int64_t cell[2], int64_t wrapped[2]) {
    bool exists = true;
    for (int axis = 0; axis < 2; axis++) {
        wrapped[axis] = index_wrap(cell[axis], problem->grid.cells[axis]);
        exists &= problem->periodic[axis] || wrapped[axis] == cell[axis];
    }
    return exists;
}

static bool is_solid(const Search *search, int64_t column, int64_t row) {
    return isnan(field_value(&search->solution->cells, column, row, DENSITY));
}

static bool is_whole(const Search *search, int64_t column, int64_t row, bool solid) {
    int64_t cell[2];
    return wrap_cell(search->problem, (int64_t[]){column, row}, cell) &&
           is_solid(search, column, row) == solid && !cut_cell_at(&search->solution->cuts, cell);
}

// Whether a solid cell's corner, on the side (`x`, `y`) = (±1, ±1), has two straight faces on each
// of its sides. The steps of a sloping wall have not.
static bool is_square_corner(const Search *search, int64_t column, int64_t row, int x, int y) {
    return is_whole(search, column + x, row, false) && is_whole(search, column, row + y, false) &&
           is_whole(search, column + x, row + y, false) &&
           is_whole(search, column + x, row - y, false) &&
           is_whole(search, column - x, row + y, false) &&
           is_whole(search, column - x, row, true) && is_whole(search, column, row - y, true);
}

static bool add_square_corners(Search *search, int64_t column, int64_t row) {
    bool ok = true;
    for (int i = 0; ok && i < 4; i++) {
        const int right = i % 2, top = i / 2;
        ok = !is_square_corner(search, column, row, 2 * right - 1, 2 * top - 1) ||
             LIST_APPEND(search->found, search->error,
                         (Corner){{(double)(column + right), (double)(row + top)}});
    }
    return ok;
}

// What a solid does beyond the grid is no corner for the gas.
static bool is_on_boundary(const Grid *grid, Corner corner) {
    return corner.at[AXIS_X] == 0 || corner.at[AXIS_X] == (double)grid->cells[AXIS_X] ||
           corner.at[AXIS_Y] == 0 || corner.at[AXIS_Y] == (double)grid->cells[AXIS_Y];
}

static bool is_corner_angle(double degrees) {
    return degrees >= sharpest_corner && degrees <= widest_corner;
}

static bool add_cut_corners(Search *search, const CutCell *cut) {
    const CutCells *cuts = &search->solution->cuts;
    const Range edges = cut_cell_edges(cuts, cut);
    bool ok = true;
    for (int64_t i = 2 * edges.first; ok && i < 2 * edges.end; i++) {
        const CellEdge *edge = &cuts->edges.items[i / 2];
        const double *point = i % 2 ? edge->chord.to : edge->chord.from;
        const Corner corner = {{(double)cut->place[AXIS_X] + point[AXIS_X],
                                (double)cut->place[AXIS_Y] + point[AXIS_Y]}};
        ok = edge->side != ON_WALL || is_on_boundary(&search->problem->grid, corner) ||
             !is_corner_angle(solid_angle_at(search->problem, cut->place, point)) ||
             LIST_APPEND(search->found, search->error, corner);
    }
    return ok;
}

static bool search_row(Search *search, int64_t row) {
    const Range columns = {0, search->solution->cells.columns};
    const CutRun run = cut_cells_in_row(&search->solution->cuts, row, columns);
    bool ok = true;
    for (int64_t column = 0; ok && column < columns.end; column++) {
        ok = !is_solid(search, column, row) ||
             (is_solid(search, column - 1, row) && is_solid(search, column + 1, row)) ||
             add_square_corners(search, column, row);
    }
    for (const CutCell *cut = run.first; ok && cut != run.end; cut++) {
        ok = add_cut_corners(search, cut);
    }
    return ok;
}

static bool has_one_gas(const Search *search, const int64_t cell[2]) {
    int64_t wrapped[2];
    return wrap_cell(search->problem, cell, wrapped) &&
           !is_solid(search, cell[AXIS_X], cell[AXIS_Y]) &&
           !is_parted(cut_cell_at(&search->solution->cuts, wrapped));
}

static CornerCell corner_cell(const Search *search, const int64_t cell[2], float distance) {
    const CutCells *cuts = &search->solution->cuts;
    const CutCell *cut = cut_cell_at(cuts, cell);
    const Range edges = cut ? cut_cell_edges(cuts, cut) : (Range){0, SIDE_COUNT};
    CornerCell result = {{cell[AXIS_X], cell[AXIS_Y]}, distance, cut ? (float)cut->fraction : 1};
    for (int64_t i = edges.first; i < edges.end; i++) {
        const CellEdge edge = cut ? cuts->edges.items[i] : (CellEdge){face_chord(i, 0, 1), (int)i};
        int64_t next[2];
        if (!is_on_face(&edge)) {
            continue;
        }
        const bool has_next = cell_beside(search->problem, cell, edge.side, next);
        if (!has_next || !is_solid(search, next[AXIS_X], next[AXIS_Y])) {
            result.open[edge.side] += (float)chord_length(&edge.chord);
            result.has_gas[edge.side] = has_next && has_one_gas(search, next);
        }
    }
    return result;
}

// `nearness` is, for each of this rank's cells, FARTHEST_REACH less its distance from the nearest
// corner, or zero.
static void mark_cells_round(const Search *search, Corner corner, float *nearness) {
    const Box own = field_box(&search->solution->cells),
              box = box_widen(cell_box((int64_t)corner.at[AXIS_X], (int64_t)corner.at[AXIS_Y]),
                              FARTHEST_REACH);
    for (int64_t row = box.rows.first; row < box.rows.end; row++) {
        for (int64_t column = box.columns.first; column < box.columns.end; column++) {
            const double x = (double)column + 0.5 - corner.at[AXIS_X],
                         y = (double)row + 0.5 - corner.at[AXIS_Y];
            int64_t cell[2];
            if (wrap_cell(search->problem, (int64_t[]){column, row}, cell) &&
                box_holds(own, cell)) {
                float *value = &nearness[box_index(own, cell[AXIS_X], cell[AXIS_Y])];
                *value = (float)larger(FARTHEST_REACH - sqrt(x * x + y * y), *value);
            }
        }
    }
}

static bool add_cells_round(Search *search, const Corner *corners, int64_t count) {
    const Box own = field_box(&search->solution->cells);
    float *nearness = allocate(box_cells(own), sizeof *nearness, search->error);
    bool ok = nearness != NULL;
    for (int64_t i = 0; ok && i < count; i++) {
        mark_cells_round(search, corners[i], nearness);
    }
    for (int64_t row = own.rows.first; ok && row < own.rows.end; row++) {
        for (int64_t column = 0; ok && column < own.columns.end; column++) {
            const float value = nearness[box_index(own, column, row)];
            const int64_t cell[2] = {column, row};
            ok = value == 0 || !has_one_gas(search, cell) ||
                 LIST_APPEND(search->corners->cells, search->error,
                             corner_cell(search, cell, FARTHEST_REACH - value));
        }
    }
    free(nearness);
    return ok;
}

static bool add_cells_round_all(Search *search) {
    int64_t total;
    const Range own = ranks_place(search->found.count, &total);
    Corner *all = allocate(total, sizeof *all, search->error);
    bool ok = ranks_agree(all != NULL, search->error);
    for (int64_t i = own.first; ok && i < own.end; i++) {
        all[i] = search->found.items[i - own.first];
    }
    if (ok) {
        ranks_sum((double *)all, 2 * total);
    }
    ok = ok && (total == 0 || add_cells_round(search, all, total));
    free(all);
    return ok;
}

bool find_corner_cells(Corners *corners, const Problem *problem, const Solution *solution,
                       Error *error) {
    Search search = {problem, solution, .corners = corners, .error = error};
    bool ok = true;
    for (int64_t row = solution->cells.rows.first; ok && row < solution->cells.rows.end; row++) {
        ok = search_row(&search, row);
    }
    ok = ranks_agree(ok, error) && ranks_agree(add_cells_round_all(&search), error);
    free(search.found.items);
    return ok;
}

#include "core/initial.h"

#include <float.h>

#include "core/ranks.h"
#include "core/sampling.h"

enum { CHECKED_CELLS = 1 << 20, CHECKED_ROWS = 1 << 10 };

typedef struct {
    const Problem *problem;
    const Field *field;
    bool from_formula;
    uint64_t fluid_cells;
} Filling;

static bool check_cell(const Problem *problem, State state, int64_t column, int64_t row,
                       Error *error) {
    if (state_is_admissible(state, problem->equations)) {
        return true;
    }
    explain_inadmissible(problem, state, error);
    return FAIL_WITHIN(error, "%s: in %s", problem->formulas.origin[ROLE_INITIAL],
                       describe_cell(problem, column, row).text);
}

static bool check_some_fluid(const Problem *problem, uint64_t fluid_cells, Error *error) {
    return fluid_cells > 0 ||
           REFUSE(error, "%s: every cell is solid", problem->formulas.solid_origin);
}

// A sweep would flush them, except where it skips.
static State without_subnormals(State state) {
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        state.q[k] = fabs(state.q[k]) < DBL_MIN ? 0 : state.q[k];
    }
    return state;
}

static bool fill_piece(void *context, Evaluator *evaluator, Piece piece, Error *error) {
    Filling *filling = context;
    const int64_t row = piece.row;
    const Problem *problem = filling->problem;
    uint64_t fluid_cells = 0;
    for (int64_t column = piece.columns.first; column < piece.columns.end; column++) {
        State state = field_get(filling->field, column, row);
        if (state_is_solid(state) || cell_is_solid(problem, evaluator, column, row)) {
            state = state_solid();
        } else {
            state = without_subnormals(
                filling->from_formula
                    ? sample_formula(problem, evaluator, ROLE_INITIAL, column, row, 0)
                    : state);
            if (!check_cell(problem, state, column, row, error)) {
                return false;
            }
            fluid_cells++;
        }
        field_set(filling->field, column, row, state);
    }
#pragma omp atomic
    filling->fluid_cells += fluid_cells;
    return true;
}

bool initial_fill(const Problem *problem, const Field *field, bool from_formula, Error *error) {
    Filling filling = {problem, field, from_formula, 0};
    const Range columns = {0, field->columns};
    if (!ranks_agree(for_each_piece(problem, field->rows, columns, fill_piece, &filling, error),
                     error)) {
        return false;
    }
    ranks_sum_integers(&filling.fluid_cells, 1);
    return check_some_fluid(problem, filling.fluid_cells, error);
}

static bool check_ghosts_beside(const Problem *problem, Evaluator *evaluator, const int64_t cell[2],
                                State inside, Error *error) {
    const int halo = problem_needs(problem).halo;
    for (int side = 0; side < 2 * problem->grid.dimensions; side++) {
        const Axis axis = side_axis(side);
        const int64_t line = cell[axis_across(axis)];
        int64_t edge[2];
        edge_cell(&problem->grid, side, line, edge);
        for (int depth = 1; !problem->periodic[axis] && edge[axis] == cell[axis] && depth <= halo;
             depth++) {
            Point point = ghost_point(&problem->grid, side, line, depth, 0);
            point.inside = inside;
            const Pick ghost = problem->formulas.pick(evaluator, side, &point);
            if (!check_ghost(problem, side, &point, ghost, error)) {
                return false;
            }
        }
    }
    return true;
}

static bool check_sample(Filling *filling, Evaluator *evaluator, const int64_t cell[2],
                         Error *error) {
    const Problem *problem = filling->problem;
    CellArea area;
    if (problem->has_area &&
        !cell_area(problem, evaluator, cell[problem->area_axis], &area, error)) {
        return false;
    }
    if (cell_is_solid(problem, evaluator, cell[AXIS_X], cell[AXIS_Y])) {
        return true;
    }
    filling->fluid_cells++;
    if (!filling->from_formula) {
        return true;
    }
    const State state = sample_formula(problem, evaluator, ROLE_INITIAL, cell[0], cell[1], 0);
    return check_cell(problem, state, cell[AXIS_X], cell[AXIS_Y], error) &&
           check_ghosts_beside(problem, evaluator, cell, state, error);
}

// Sample `index` of `count`, spread from the first cell to the last.
static int64_t spread(int64_t index, int64_t count, int64_t cells) {
    return count > 1 ? index * (cells - 1) / (count - 1) : 0;
}

bool initial_check(const Problem *problem, bool from_formula, Error *error) {
    const int64_t *cells = problem->grid.cells;
    const int64_t rows = index_min(cells[AXIS_Y], CHECKED_ROWS);
    const int64_t columns = index_min(cells[AXIS_X], CHECKED_CELLS / rows);
    Filling filling = {problem, NULL, from_formula, 0};
    Evaluator *evaluator = problem->formulas.open(problem->formulas.source, error);
    bool ok = evaluator != NULL;
    for (int64_t sample = 0; ok && sample < rows * columns; sample++) {
        const int64_t cell[2] = {spread(sample % columns, columns, cells[AXIS_X]),
                                 spread(sample / columns, rows, cells[AXIS_Y])};
        ok = check_sample(&filling, evaluator, cell, error);
    }
    problem->formulas.close(evaluator);
    return ok && check_some_fluid(problem, filling.fluid_cells, error);
}

#include "core/sampling.h"

// Four-point Gauss-Legendre quadrature on a cell of unit width. An even number of points puts
// none on a jump through the centre.
enum { NODES = 4 };
static const double node_offsets[NODES] = {-0.43056815579702629, -0.16999052179242813,
                                           0.16999052179242813, 0.43056815579702629};
static const double outer_weight = 0.17392742256872693, inner_weight = 0.32607257743127307;

enum { PIECE_COLUMNS = 4096 };

Point cell_point(const Grid *grid, int64_t column, int64_t row, double time) {
    const double y = grid->dimensions == 2 ? grid_centre(grid, AXIS_Y, row) : 0;
    return (Point){.position = {grid_centre(grid, AXIS_X, column), y}, .time = time};
}

// A node and its mirror images, added in an order that mirroring or transposing does not change.
// Differences from the first node would spoil that, so a constant is caught separately.
static double sum_of_images(State values[NODES][NODES], int i, int j, int k) {
    const int last = NODES - 1;
    return (values[i][j].q[k] + values[last - i][last - j].q[k]) +
           (values[last - i][j].q[k] + values[i][last - j].q[k]);
}

static double node_average(State values[NODES][NODES], int k) {
    bool constant = true;
    for (int node = 1; node < NODES * NODES; node++) {
        constant &= values[node / NODES][node % NODES].q[k] == values[0][0].q[k];
    }
    if (constant) {
        return values[0][0].q[k];
    }
    return outer_weight * outer_weight * sum_of_images(values, 0, 0, k) +
           inner_weight * inner_weight * sum_of_images(values, 1, 1, k) +
           outer_weight * inner_weight *
               (sum_of_images(values, 0, 1, k) + sum_of_images(values, 1, 0, k));
}

State sample_cell(const Problem *problem, StateFunction function, void *context, unsigned uses,
                  int64_t column, int64_t row, double time) {
    const Grid *grid = &problem->grid;
    const Point centre = cell_point(grid, column, row, time);
    if (problem->sampling == SAMPLING_CENTER || !(uses & (USES_X | USES_Y))) {
        return function(context, &centre);
    }
    const double dx = grid_spacing(grid, AXIS_X), dy = grid_spacing(grid, AXIS_Y);
    State values[NODES][NODES];
    Point point = centre;
    for (int i = 0; i < NODES; i++) {
        for (int j = 0; j < NODES; j++) {
            const int same_i = uses & USES_X ? i : 0, same_j = uses & USES_Y ? j : 0;
            if (same_i != i || same_j != j) {
                values[i][j] = values[same_i][same_j];
                continue;
            }
            point.position[AXIS_X] = centre.position[AXIS_X] + node_offsets[i] * dx;
            point.position[AXIS_Y] = centre.position[AXIS_Y] + node_offsets[j] * dy;
            values[i][j] = function(context, &point);
            if (!state_is_admissible(values[i][j], problem->equations)) {
                return values[i][j];
            }
        }
    }
    State average = {{0}};
    for (int k = 0; k < equations_components(problem->equations); k++) {
        average.q[k] = node_average(values, k);
    }
    return average;
}

typedef struct {
    const Formulas *formulas;
    Evaluator *evaluator;
    int role;
} FormulaCall;

static State call_formula(void *context, const Point *point) {
    const FormulaCall *call = context;
    return call->formulas->pick(call->evaluator, call->role, point).state;
}

State sample_formula(const Problem *problem, Evaluator *evaluator, int role, int64_t column,
                     int64_t row, double time) {
    FormulaCall call = {&problem->formulas, evaluator, role};
    return sample_cell(problem, call_formula, &call, problem->formulas.uses[role], column, row,
                       time);
}

bool cell_is_solid(const Problem *problem, Evaluator *evaluator, int64_t column, int64_t row) {
    if (!problem->has_solid) {
        return false;
    }
    const Point centre = cell_point(&problem->grid, column, row, 0);
    return problem->formulas.solid(evaluator, &centre) != 0;
}

void edge_cell(const Grid *grid, Side side, int64_t line, int64_t cell[2]) {
    const Axis axis = side_axis(side);
    cell[axis] = side == side_low(axis) ? 0 : grid->cells[axis] - 1;
    cell[axis_across(axis)] = index_wrap(line, grid->cells[axis_across(axis)]);
}

Point ghost_point(const Grid *grid, Side side, int64_t line, int depth, double time) {
    const Axis axis = side_axis(side);
    int64_t cell[2];
    edge_cell(grid, side, line, cell);
    cell[axis] += side == side_low(axis) ? -depth : depth;
    return cell_point(grid, cell[AXIS_X], cell[AXIS_Y], time);
}

bool check_ghost(const Problem *problem, Side side, const Point *point, Pick ghost, Error *error) {
    if (ghost.kind != PICK_STATE || state_is_admissible(ghost.state, problem->equations)) {
        return true;
    }
    explain_inadmissible(problem, ghost.state, error);
    return FAIL_WITHIN(error, "%s: in the ghost cell at %s, t = %g", problem->formulas.origin[side],
                       describe_position(problem, point->position).text, point->time);
}

bool cell_area(const Problem *problem, Evaluator *evaluator, int64_t index, CellArea *area,
               Error *error) {
    const Grid *grid = &problem->grid;
    const Axis axis = problem->area_axis;
    double values[3];
    for (int i = 0; i < 3; i++) {
        Point point = {0};
        point.position[axis] = grid_coordinate(grid, axis, (double)index + 0.5 * i);
        const bool at_end = (index == 0 && i == 0) || (index == grid->cells[axis] - 1 && i == 2);
        values[i] = problem->formulas.area(evaluator, &point);
        if (!isfinite(values[i]) || values[i] < 0 || (values[i] == 0 && !at_end)) {
            return REFUSE(error,
                          "%s: the area is %g at %c = %g; it must be positive, and may vanish only "
                          "at an end",
                          problem->formulas.area_origin, values[i], "xy"[axis],
                          point.position[axis]);
        }
    }
    // Simpson's rule is exact for cylinders and spheres.
    *area = (CellArea){values[0], values[2], ((values[0] + values[2]) + 4 * values[1]) / 6};
    return true;
}

int64_t pieces_per_row(Range columns) {
    return divide_up(range_length(columns), PIECE_COLUMNS);
}

bool for_each_piece(const Problem *problem, Range rows, Range columns, PieceWork work,
                    void *context, Error *error) {
    const int64_t per_row = pieces_per_row(columns);
    const int64_t pieces = range_length(rows) * per_row;
    int64_t first_failure = INT64_MAX;
#pragma omp parallel if (pieces > 1)
    {
        Error own_error;
        Evaluator *evaluator = problem->formulas.open(problem->formulas.source, &own_error);
        int64_t failure = evaluator ? INT64_MAX : -1;
#pragma omp for schedule(static)
        for (int64_t i = rows.first * per_row; i < rows.end * per_row; i++) {
            const Piece piece = {i, i / per_row, range_share(columns, i % per_row, per_row)};
            if (failure == INT64_MAX && !work(context, evaluator, piece, &own_error)) {
                failure = i;
            }
        }
#pragma omp critical
        if (failure < first_failure) {
            first_failure = failure;
            *error = own_error;
        }
        problem->formulas.close(evaluator);
    }
    return first_failure == INT64_MAX;
}

#include "core/initial.h"

#include "core/ranks.h"
#include "core/sampling.h"

// An edge within this share of a cell from a face is on it.
static const double edge_tolerance = 1e-6;

// Where the solid begins or ends between a cell's centre and the next one's along an axis.
static MovedEdge find_edge(const Problem *problem, Evaluator *evaluator, const int64_t cell[2],
                           Axis axis) {
    const Grid *grid = &problem->grid;
    Point point = cell_point(grid, cell[AXIS_X], cell[AXIS_Y], 0);
    const bool starts_solid = problem->formulas.solid(evaluator, &point) != 0;
    double low = point.position[axis], high = grid_centre(grid, axis, cell[axis] + 1);
    for (int halving = 0; halving < 40; halving++) {
        point.position[axis] = 0.5 * (low + high);
        const bool solid = problem->formulas.solid(evaluator, &point) != 0;
        *(solid == starts_solid ? &low : &high) = point.position[axis];
    }
    const double face = grid_face(grid, axis, cell[axis] + 1);
    return (MovedEdge){fabs(low - face) > edge_tolerance * grid_spacing(grid, axis), low, face};
}

static void survey_solid(const Problem *problem, Evaluator *evaluator, const Field *field,
                         int64_t row, InitialSurvey *survey) {
    for (int64_t column = 0; column < field->columns; column++) {
        const int64_t cell[2] = {column, row};
        const bool solid = cell_is_solid(problem, evaluator, column, row);
        for (int axis = 0; axis <= grid_last_axis(&problem->grid); axis++) {
            if (!survey->moved[axis].found && cell[axis] + 1 < problem->grid.cells[axis] &&
                solid != cell_is_solid(problem, evaluator, column + (axis == AXIS_X),
                                       row + (axis == AXIS_Y))) {
                survey->moved[axis] = find_edge(problem, evaluator, cell, axis);
            }
        }
    }
}

// The longest run of successive faces with a jump, up to two.
static double longest_variation(const Field *field) {
    int longest = 0;
    for (int64_t row = field->rows.first; row < field->rows.end && longest < 2; row++) {
        for (int k = 0; k < field->components; k++) {
            const double *u = field_row(field, row, k);
            int run = 0;
            for (int64_t i = 1; i < field->columns; i++) {
                run = u[i] < u[i - 1] || u[i] > u[i - 1] ? run + 1 : 0;
                longest = run > longest ? run : longest;
            }
        }
    }
    return longest;
}

// Every rank ends with the edge that the lowest rank found.
static void share_edge(MovedEdge *edge) {
    double finder = edge->found ? -ranks_index() : -INFINITY;
    ranks_max(&finder, 1);
    const bool mine = finder == -ranks_index();
    double values[2] = {mine ? edge->asked : 0, mine ? edge->face : 0};
    ranks_sum(values, 2);
    *edge = (MovedEdge){isfinite(finder), values[0], values[1]};
}

bool initial_survey(const Problem *problem, const Field *field, InitialSurvey *survey,
                    Error *error) {
    *survey = (InitialSurvey){0};
    Evaluator *evaluator = problem->formulas.open(problem->formulas.source, error);
    for (int64_t row = field->rows.first; evaluator && problem->has_solid && row < field->rows.end;
         row++) {
        survey_solid(problem, evaluator, field, row, survey);
    }
    const bool opened = evaluator != NULL;
    problem->formulas.close(evaluator);
    double longest = longest_variation(field);
    ranks_max(&longest, 1);
    survey->only_isolated_jumps = longest == 1;
    share_edge(&survey->moved[AXIS_X]);
    share_edge(&survey->moved[AXIS_Y]);
    return ranks_agree(opened, error);
}

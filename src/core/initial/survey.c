#include "core/initial/initial.h"

#include "core/initial/sampling.h"
#include "core/mesh/ranks.h"

// An edge within this fraction of a cell from a face is on it.
static const double edge_tolerance = 1e-6;

// An edge of the solid that lies between two cell centres, but not on the face between them.
typedef struct {
    bool found;
    double position, face;
} MovedEdge;

typedef struct {
    MovedEdge moved[2]; // the first on each axis
    double has_solid;
} Survey;

// Where the solid begins or ends between a cell's centre and the next one's along an axis.
static MovedEdge find_edge(const Problem *problem, const int64_t cell[2], Axis axis) {
    const Grid *grid = &problem->grid;
    Point point = cell_point(grid, cell[AXIS_X], cell[AXIS_Y], 0);
    const bool starts_solid = formula_value(&problem->solid, &point) != 0;
    double low = point.position[axis], high = grid_centre(grid, axis, cell[axis] + 1);
    for (int halving = 0; halving < 40; halving++) {
        point.position[axis] = 0.5 * (low + high);
        const bool solid = formula_value(&problem->solid, &point) != 0;
        *(solid == starts_solid ? &low : &high) = point.position[axis];
    }
    const double face = grid_face(grid, axis, cell[axis] + 1);
    return (MovedEdge){fabs(low - face) > edge_tolerance * grid_spacing(grid, axis), low, face};
}

static void survey_face(const Problem *problem, const int64_t cell[2], Axis axis, Survey *survey) {
    const int64_t column = cell[AXIS_X], row = cell[AXIS_Y];
    if (!survey->moved[axis].found && cell[axis] + 1 < problem->grid.cells[axis] &&
        cell_is_solid(problem, column, row) !=
            cell_is_solid(problem, column + (axis == AXIS_X), row + (axis == AXIS_Y))) {
        survey->moved[axis] = find_edge(problem, cell, axis);
    }
}

// The formula is evaluated only at faces where the field's solid ends, and above a rank's last row.
static void survey_solid(const Problem *problem, const Field *field, int64_t row, Survey *survey) {
    const double *density = field_row(field, row, 0);
    const double *above = row + 1 < field->rows.end ? field_row(field, row + 1, 0) : NULL;
    bool has_solid = false;
    for (int64_t column = 0, columns = field->columns; column < columns; column++) {
        const bool solid = isnan(density[column]);
        has_solid |= solid;
        if (solid != (bool)isnan(density[column + 1])) {
            survey_face(problem, (int64_t[]){column, row}, AXIS_X, survey);
        }
        if (!above || solid != (bool)isnan(above[column])) {
            survey_face(problem, (int64_t[]){column, row}, AXIS_Y, survey);
        }
    }
    survey->has_solid += has_solid;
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
static void broadcast_edge(MovedEdge *edge) {
    double finder = edge->found ? -ranks_index() : -INFINITY;
    ranks_max(&finder, 1);
    const bool mine = finder == -ranks_index();
    double values[2] = {mine ? edge->position : 0, mine ? edge->face : 0};
    ranks_sum(values, 2);
    *edge = (MovedEdge){isfinite(finder), values[0], values[1]};
}

static void warn_of_solids(const Problem *problem, const Field *field, Warnings *warnings) {
    Survey survey = {0};
    for (int64_t row = field->rows.first; row < field->rows.end; row++) {
        survey_solid(problem, field, row, &survey);
    }
    broadcast_edge(&survey.moved[AXIS_X]);
    broadcast_edge(&survey.moved[AXIS_Y]);
    ranks_max(&survey.has_solid, 1);
    for (int axis = 0; axis < 2; axis++) {
        const MovedEdge *edge = &survey.moved[axis];
        const char name = "xy"[axis];
        if (edge->found) {
            WARN(warnings, staircase_moves_edge, problem->solid.origin, name, edge->position, name,
                 edge->face);
        }
    }
    if (survey.has_solid == 0) {
        WARN(warnings, no_solid_cell, problem->solid.origin, "");
    }
}

void initial_survey(const Problem *problem, const Field *field, Warnings *warnings) {
    double longest = problem_needs(problem).pairs_cells ? longest_variation(field) : 0;
    ranks_max(&longest, 1);
    if (longest == 1) {
        WARN(warnings, paired_cells, problem->scheme->name);
    }
    if (problem->has_solid && !problem->has_cut_cell_walls) {
        warn_of_solids(problem, field, warnings);
    }
}

#include "core/initial/sampling.h"

#include "core/geometry/cell_shape.h"

State sample_cell(const Problem *problem, const Integrand *integrand, int64_t column, int64_t row) {
    const Grid *grid = &problem->grid;
    const Point centre = cell_point(grid, column, row, integrand->time);
    const Patch cell = {{centre.position[AXIS_X], centre.position[AXIS_Y]},
                        {grid_spacing(grid, AXIS_X), grid_spacing(grid, AXIS_Y)}};
    return problem->sampling == SAMPLING_CENTER ? integrand->value(integrand->context, &centre)
                                                : gauss_rule(integrand, cell).mean;
}

bool cell_is_solid(const Problem *problem, int64_t column, int64_t row) {
    if (!problem->has_solid) {
        return false;
    }
    if (problem->has_cut_cell_walls) {
        return !cell_has_fluid(problem, (int64_t[]){column, row});
    }
    const Point centre = cell_point(&problem->grid, column, row, 0);
    return formula_value(&problem->solid, &centre) != 0;
}

bool check_ghost(const Problem *problem, Side side, const Point *point, Choice ghost,
                 Error *error) {
    if (ghost.kind != CHOSEN_STATE || state_is_admissible(ghost.state, problem->equations)) {
        return true;
    }
    explain_inadmissible(problem, ghost.state, error);
    return FAIL_WITHIN(error, "%s: in the ghost cell at %s, t = %g", problem->formulas.origin[side],
                       describe_position(problem, point->position).text,
                       point->time < 1e-99 ? 0 : point->time);
}

bool cell_area(const Problem *problem, int64_t index, CellArea *area, Error *error) {
    const Grid *grid = &problem->grid;
    const Axis axis = problem->area_axis;
    double values[3];
    for (int i = 0; i < 3; i++) {
        Point point = {0};
        point.position[axis] = grid_coordinate(grid, axis, (double)index + 0.5 * i);
        const bool at_end = (index == 0 && i == 0) || (index == grid->cells[axis] - 1 && i == 2);
        values[i] = formula_value(&problem->area, &point);
        if (!isfinite(values[i]) || values[i] < 0 || (values[i] == 0 && !at_end)) {
            return REFUSE(error,
                          "%s: the area is %g at %c = %g; it must be positive, and may vanish only "
                          "at an end",
                          problem->area.origin, values[i], "xy"[axis], point.position[axis]);
        }
    }
    // Simpson's rule is exact for cylinders and spheres.
    *area = (CellArea){values[0], values[2], ((values[0] + values[2]) + 4 * values[1]) / 6};
    return true;
}

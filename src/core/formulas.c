#include "core/formulas.h"

Point cell_point(const Grid *grid, int64_t column, int64_t row, double time) {
    const double y = grid->dimensions == 2 ? grid_centre(grid, AXIS_Y, row) : 0;
    return (Point){.position = {grid_centre(grid, AXIS_X, column), y}, .time = time};
}

Region cells_region(const Grid *grid, Box cells, Interval time) {
    const double margin = 0.01;
    Region region = {.time = time};
    for (int axis = 0; axis <= grid_last_axis(grid); axis++) {
        region.position[axis] =
            interval_of(grid_coordinate(grid, axis, (double)cells.span[axis].first + 0.5 - margin),
                        grid_coordinate(grid, axis, (double)cells.span[axis].end - 0.5 + margin),
                        USES_X << axis);
    }
    return region;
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

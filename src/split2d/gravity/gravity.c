#include "split2d/gravity/gravity.h"

#include "core/initial/initial.h"
#include "core/mesh/parallel_loop.h"
#include "core/mesh/ranks.h"
#include "split2d/parallel/halo.h"

typedef struct {
    const Problem *problem;
    const Field *cells, *potential_drops;
    Axis axis;
    double largest; // |g|
} Tabulation;

static bool varies(const Problem *problem, Axis axis) {
    return has_gravity_along(problem, axis) && problem->gravity[axis].uses;
}

static Field table_layout(const Problem *problem) {
    return field_layout(&problem->grid, ranks_rows(&problem->grid), 1, halo_width(problem));
}

double gravity_bytes(const Problem *problem) {
    const Field wide = table_layout(problem), narrow = field_narrow_layout(wide, wide.units);
    return (varies(problem, AXIS_X) + varies(problem, AXIS_Y)) *
           field_bytes(problem->precision == PRECISION_SINGLE ? &narrow : &wide);
}

static bool tabulate_box(void *context, Box box, Error *error) {
    Tabulation *table = context;
    const Problem *problem = table->problem;
    double largest = 0;
    for (int64_t row = box.span[AXIS_Y].first; row < box.span[AXIS_Y].end; row++) {
        for (int64_t i = box.span[AXIS_X].first; i < box.span[AXIS_X].end; i++) {
            double value = 0;
            if (!isnan(field_value(table->cells, i, row, DENSITY)) &&
                !gravity_in_cell(problem, table->axis, (int64_t[]){i, row}, &value, error)) {
                return false;
            }
            field_row(table->potential_drops, row, 0)[i] =
                0.5 * value * grid_spacing(&problem->grid, table->axis);
            largest = fmax(largest, fabs(value));
        }
    }
#pragma omp critical(gravity)
    table->largest = fmax(table->largest, largest);
    return true;
}

// A formula may be singular just outside the grid, so ghost cells take the last cell's value.
static void extend_beyond_boundaries(const Problem *problem, const Field *potential_drops,
                                     Axis axis) {
    Box held = box_widen(field_box(potential_drops), potential_drops->halo);
    held.span[AXIS_Y] = range_widen(potential_drops->rows, potential_drops->halo_rows);
    for (int high = 0; !problem->periodic[axis] && high < 2; high++) {
        const int64_t edge = high ? problem->grid.cells[axis] - 1 : 0;
        Box ghosts = held;
        ghosts.span[axis] =
            high ? (Range){edge + 1, held.span[axis].end} : (Range){held.span[axis].first, 0};
        for (int64_t row = ghosts.span[AXIS_Y].first; row < ghosts.span[AXIS_Y].end; row++) {
            for (int64_t i = ghosts.span[AXIS_X].first; i < ghosts.span[AXIS_X].end; i++) {
                field_set(potential_drops, i, row,
                          field_get(potential_drops, axis == AXIS_X ? edge : i,
                                    axis == AXIS_Y ? edge : row));
            }
        }
    }
}

static bool tabulate(Tabulation *table, Field *potential_drops, Error *error) {
    const Problem *problem = table->problem;
    const Field *cells = table->cells;
    *potential_drops = table_layout(problem);
    if (!ranks_agree(field_allocate(potential_drops, error) &&
                         parallel_for_boxes(problem, field_box(cells), tabulate_box, table, error),
                     error)) {
        return false;
    }
    const Units units = {cells->units.speed * cells->units.speed, 1};
    if (field_is_single(cells) &&
        !ranks_agree(field_narrow(potential_drops, units, error), error)) {
        return false;
    }
    halo_fill(problem, potential_drops);
    extend_beyond_boundaries(problem, potential_drops, table->axis);
    return true;
}

bool gravity_create(Gravity *gravity, const Problem *problem, const Field *cells, Error *error) {
    *gravity = (Gravity){0};
    for (int axis = 0; axis < 2; axis++) {
        Tabulation table = {problem, cells, &gravity->varying[axis], axis};
        const double spacing = grid_spacing(&problem->grid, axis);
        if (varies(problem, axis) && !tabulate(&table, &gravity->varying[axis], error)) {
            return false;
        }
        const double uniform = has_gravity_along(problem, axis) && !varies(problem, axis)
                                   ? formula_value(&problem->gravity[axis], &(Point){0})
                                   : 0;
        gravity->uniform[axis] = 0.5 * uniform * spacing;
        gravity->rate = fmax(gravity->rate, fmax(table.largest, fabs(uniform)) / spacing);
    }
    ranks_max(&gravity->rate, 1);
    return true;
}

void gravity_free(Gravity *gravity) {
    field_free(&gravity->varying[AXIS_X]);
    field_free(&gravity->varying[AXIS_Y]);
}

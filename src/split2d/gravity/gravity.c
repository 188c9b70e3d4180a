#include "split2d/gravity/gravity.h"

#include "core/initial/initial.h"
#include "core/mesh/parallel_loop.h"
#include "core/mesh/ranks.h"
#include "split2d/module.h"
#include "split2d/parallel/halo.h"

typedef struct {
    const Problem *problem;
    const Field *cells, *potential_drops;
    Axis axis;
    double largest; // |g|
} Tabulation;

static bool varies(const Problem *problem, Axis axis) {
    return problem->gravity[axis].uses != 0;
}

static double bytes(const Problem *problem, double component_bytes) {
    return (varies(problem, AXIS_X) + varies(problem, AXIS_Y)) * component_bytes;
}

static bool tabulate_box(void *context, Box box, State *buffer, Error *error) {
    (void)buffer;
    Tabulation *table = context;
    const Problem *problem = table->problem;
    double largest = 0;
    for (int64_t row = box.rows.first; row < box.rows.end; row++) {
        for (int64_t i = box.columns.first; i < box.columns.end; i++) {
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
    held.rows = range_widen(potential_drops->rows, potential_drops->halo_rows);
    for (int high = 0; !problem->periodic[axis] && high < 2; high++) {
        const int64_t edge = high ? problem->grid.cells[axis] - 1 : 0;
        Box ghosts = held;
        ghosts.span[axis] =
            high ? (Range){edge + 1, held.span[axis].end} : (Range){held.span[axis].first, 0};
        for (int64_t row = ghosts.rows.first; row < ghosts.rows.end; row++) {
            for (int64_t i = ghosts.columns.first; i < ghosts.columns.end; i++) {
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
    *potential_drops = field_layout(&problem->grid, cells->rows, 1, cells->halo);
    if (!ranks_agree(
            field_allocate(potential_drops, error) &&
                parallel_for_boxes(&problem->grid, field_box(cells), tabulate_box, table, error),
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

// The cells show the solids, where gravity may be anything.
static bool start(const Physics *physics, Warnings *warnings, Error *error) {
    const Problem *problem = physics->problem;
    const Field *cells = &physics->solution->cells;
    Gravity *gravity = gravity_of(physics);
    (void)warnings;
    for (int axis = 0; axis < 2; axis++) {
        Tabulation table = {problem, cells, &gravity->varying[axis], axis};
        const double spacing = grid_spacing(&problem->grid, axis);
        if (varies(problem, axis) && !tabulate(&table, &gravity->varying[axis], error)) {
            return false;
        }
        const double uniform =
            varies(problem, axis) ? 0 : formula_value(&problem->gravity[axis], &(Point){0});
        gravity->uniform[axis] = 0.5 * uniform * spacing;
        gravity->acceleration =
            fmax(gravity->acceleration, fmax(table.largest, fabs(uniform)) / spacing);
    }
    ranks_max(&gravity->acceleration, 1);
    return true;
}

static void free_state(void *state) {
    Gravity *gravity = state;
    field_free(&gravity->varying[AXIS_X]);
    field_free(&gravity->varying[AXIS_Y]);
}

static void limit_step(const Physics *physics, StepLimit *limit) {
    limit->acceleration += gravity_of(physics)->acceleration;
}

// Uniform gas accelerates too.
static bool may_skip(const Step *step) {
    (void)step;
    return false;
}

static void check_gravity(const Check *check) {
    if (check->physics->events[MODULE_gravity] > 0) {
        WARN_ONCE(check, nonconservative_gravity, check->solution->clock.time);
    }
    check_atmosphere(check);
}

const Module gravity_module = {.is_on = problem_has_gravity,
                               .state_bytes = sizeof(Gravity),
                               .bytes = bytes,
                               .start = start,
                               .free = free_state,
                               .limit_step = limit_step,
                               .may_skip = may_skip,
                               .check = check_gravity};

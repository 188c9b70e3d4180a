#include "core/initial/initial.h"

#include <omp.h>
#include <stdatomic.h>
#include <string.h>

#include "core/initial/box_sampling.h"
#include "core/initial/fluid_average.h"
#include "core/initial/sampling.h"
#include "core/mesh/parallel_loop.h"
#include "core/mesh/ranks.h"

enum { CHECKED_CELLS = 1 << 20, CHECKED_ROWS = 1 << 10, WHOLLY_CHECKED_CELLS = 1 << 22 };
// Counting centres gives the area of a larger disc within 3%.
enum { FEW_CELLS = 200 };

static const char cancelled_message[] = "the set-up was cancelled";

typedef struct {
    const Problem *problem;
    const Field *field; // NULL to check only
    bool from_formula;
    Census census;
    const SetupProgress *progress;
    _Atomic int64_t cells_done;
    atomic_bool cancelled;
} Filling;

static bool is_cancelled(void *context) {
    Filling *filling = context;
    const SetupProgress *progress = filling->progress;
    if (progress && omp_get_thread_num() == 0 && !filling->cancelled) {
        const double fraction =
            (double)filling->cells_done / (double)box_cells(field_box(filling->field));
        if (!progress->goes_on(progress->context, fraction)) {
            filling->cancelled = true;
        }
    }
    return filling->cancelled;
}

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
    return fluid_cells > 0 || REFUSE(error, "%s: every cell is solid", problem->solid.origin);
}

static bool store_box(const Filling *filling, const Samples *samples, Error *error) {
    const Box box = samples->box;
    for (int64_t row = box.rows.first, i = 0; row < box.rows.end; row++) {
        for (int64_t column = box.columns.first; column < box.columns.end; column++, i++) {
            State state =
                filling->from_formula ? samples->values[i] : field_get(filling->field, column, row);
            const bool solid =
                samples->solid[i] || (!filling->from_formula && state_is_solid(state));
            state = solid ? state_solid() : without_subnormals(state);
            if (!solid && !check_cell(filling->problem, state, column, row, error)) {
                return false;
            }
            samples->census->fluid_cells += !solid;
            if (filling->field) {
                field_set(filling->field, column, row, state);
            }
        }
    }
    return true;
}

static void store_uniform(const Field *field, Box box, State state) {
    for (int64_t row = box.rows.first; field && row < box.rows.end; row++) {
        for (int k = 0; k < field->components; k++) {
            double *values = field_row(field, row, k);
            for (int64_t column = box.columns.first; column < box.columns.end; column++) {
                values[column] = state.q[k];
            }
        }
    }
}

static void add_counts(Filling *filling, const Census *census) {
#pragma omp critical(census)
    {
        filling->census.fluid_cells += census->fluid_cells;
        for (int state = 0; state < filling->problem->formulas.state_count; state++) {
            filling->census.cells[state] += census->cells[state];
            filling->census.crossed[state] += census->crossed[state];
        }
    }
}

static bool fill_loop_box(void *context, Box box, State *values, Error *error) {
    Filling *filling = context;
    const Problem *problem = filling->problem;
    bool solid[LOOP_BOX_CELLS];
    Census census = {0};
    const Samples samples = {box, values, solid, &census, is_cancelled, filling};
    const Sampler sampler =
        filling->from_formula ? sampler_of(problem, ROLE_INITIAL, 0) : (Sampler){0};
    Choice choice;
    bool ok = true;
    sample_solid(problem, box, solid);
    if (!memchr(solid, false, box_cells(box))) {
        store_uniform(filling->field, box, state_solid());
    } else if (filling->from_formula && !memchr(solid, true, box_cells(box)) &&
               sample_if_uniform(&sampler, box, &choice)) {
        const State state = without_subnormals(choice.state);
        ok = check_cell(problem, state, box.columns.first, box.rows.first, error);
        store_uniform(filling->field, box, state);
        census.cells[choice.index] = census.fluid_cells = box_cells(box);
    } else {
        if (filling->from_formula) {
            sample_box(&sampler, &samples);
        }
        ok = store_box(filling, &samples, error);
    }
    add_counts(filling, &census);
    ok = ok && (!is_cancelled(filling) || FAIL(error, "%s", cancelled_message));
    filling->cells_done += box_cells(box);
    return ok;
}

static void warn_of_scarce_states(const Problem *problem, const Census *census,
                                  Warnings *warnings) {
    const Formulas *formulas = &problem->formulas;
    for (int state = 0; state < formulas->state_count; state++) {
        const uint64_t cells = census->cells[state];
        const bool at_centres = problem->sampling == SAMPLING_CENTER;
        if (formulas->initial_states[state] && cells == 0) {
            WARN(warnings, unused_state, formulas->origin[ROLE_INITIAL],
                 formulas->state_names[state],
                 at_centres ? ", refine the grid, or set initial.sampling = average" : "");
        } else if (at_centres && 8 * census->crossed[state] > cells && cells <= FEW_CELLS) {
            WARN(warnings, underresolved_state, formulas->origin[ROLE_INITIAL],
                 formulas->state_names[state], (int)cells);
        }
    }
}

bool initial_fill(const Problem *problem, const Field *field, bool from_formula,
                  const SetupProgress *progress, Warnings *warnings, Error *error) {
    Filling filling = {problem, field, from_formula, .progress = progress};
    bool ok = parallel_for_boxes(&problem->grid, field_box(field), fill_loop_box, &filling, error);
    if (progress && !progress->goes_on(progress->context, 1)) {
        ok = FAIL(error, "%s", cancelled_message);
    }
    if (!ranks_agree(ok, error)) {
        return false;
    }
    ranks_sum_integers((uint64_t *)&filling.census, sizeof(Census) / sizeof(uint64_t));
    if (from_formula) {
        warn_of_scarce_states(problem, &filling.census, warnings);
    }
    return check_some_fluid(problem, filling.census.fluid_cells, error);
}

static bool fill_parted_cell(const Problem *problem, const CutCells *cuts, const CutCell *cut,
                             Error *error) {
    const Sampler sampler = sampler_of(problem, ROLE_INITIAL, 0);
    CellShape shape;
    bool ok = true;
    find_cell_shape(problem, cut->place, &shape);
    for (int part = 0; ok && part < shape.part_count; part++) {
        double *row = parted_gas(cuts, problem, cut, part);
        const State state = without_subnormals(part_average(&sampler, cut->place, &shape, part));
        memcpy(row, &state, sizeof state);
        ok = check_cell(problem, state, cut->place[AXIS_X], cut->place[AXIS_Y], error) &&
             sample_part_tracers(problem, cut->place, &shape, part, row + MAX_COMPONENTS, error);
    }
    return ok;
}

bool initial_fill_parted_cells(const Problem *problem, const Solution *solution, Error *error) {
    const CutCells *cuts = &solution->cuts;
    bool ok = true;
    for (int64_t i = 0; ok && i < cuts->cells.count; i++) {
        ok = !is_parted(&cuts->cells.items[i]) ||
             fill_parted_cell(problem, cuts, &cuts->cells.items[i], error);
    }
    return ok;
}

static bool check_ghosts_beside(const Problem *problem, const int64_t cell[2], State inside,
                                Error *error) {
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
            const Choice ghost = formulas_choice(&problem->formulas, side, &point);
            if (!check_ghost(problem, side, &point, ghost, error)) {
                return false;
            }
        }
    }
    return true;
}

bool gravity_in_cell(const Problem *problem, Axis axis, const int64_t cell[2], double *value,
                     Error *error) {
    const Point centre = cell_point(&problem->grid, cell[AXIS_X], cell[AXIS_Y], 0);
    *value = formula_value(&problem->gravity[axis], &centre);
    return isfinite(*value) ||
           REFUSE(error, "%s: it is %g in %s", problem->gravity[axis].origin, *value,
                  describe_cell(problem, cell[AXIS_X], cell[AXIS_Y]).text);
}

static bool check_sample(Filling *filling, const Sampler *sampler, const int64_t cell[2],
                         Error *error) {
    const Problem *problem = filling->problem;
    CellArea area;
    if (problem->has_area && !cell_area(problem, cell[problem->area_axis], &area, error)) {
        return false;
    }
    if (cell_is_solid(problem, cell[AXIS_X], cell[AXIS_Y])) {
        return true;
    }
    filling->census.fluid_cells++;
    double gravity;
    if (!gravity_in_cell(problem, AXIS_X, cell, &gravity, error) ||
        !gravity_in_cell(problem, AXIS_Y, cell, &gravity, error)) {
        return false;
    }
    if (!filling->from_formula) {
        return true;
    }
    State state;
    sample_box(sampler, &(Samples){cell_box(cell[AXIS_X], cell[AXIS_Y]), &state});
    return check_tracers_in_cell(problem, cell, error) &&
           check_cell(problem, state, cell[AXIS_X], cell[AXIS_Y], error) &&
           check_ghosts_beside(problem, cell, state, error);
}

// Sample `index` of `count`, spread from the first cell to the last.
static int64_t spread(int64_t index, int64_t count, int64_t cells) {
    return count > 1 ? index * (cells - 1) / (count - 1) : 0;
}

bool initial_check(const Problem *problem, bool from_formula, Error *error) {
    const int64_t *cells = problem->grid.cells;
    const int64_t rows = index_min(cells[AXIS_Y], CHECKED_ROWS);
    const int64_t columns = index_min(cells[AXIS_X], CHECKED_CELLS / rows);
    Filling filling = {problem, NULL, from_formula};
    const bool wholly = from_formula && problem->grid.dimensions == 2 &&
                        cells[AXIS_X] * cells[AXIS_Y] <= WHOLLY_CHECKED_CELLS;
    if (wholly && !parallel_for_boxes(&problem->grid, grid_box(&problem->grid), fill_loop_box,
                                      &filling, error)) {
        return false;
    }
    // Then only the ghost cells are left to check.
    const bool edges_suffice = wholly && !problem->tracer_count &&
                               !(problem->gravity[AXIS_X].uses | problem->gravity[AXIS_Y].uses);
    const Sampler sampler = sampler_of(problem, ROLE_INITIAL, 0);
    bool ok = true;
    for (int64_t row = 0; ok && row < rows; row++) {
        const int64_t count =
            edges_suffice && row > 0 && row < rows - 1 ? index_min(columns, 2) : columns;
        for (int64_t column = 0; ok && column < count; column++) {
            const int64_t cell[2] = {spread(column, count, cells[AXIS_X]),
                                     spread(row, rows, cells[AXIS_Y])};
            ok = check_sample(&filling, &sampler, cell, error);
        }
    }
    return ok && check_some_fluid(problem, filling.census.fluid_cells, error);
}

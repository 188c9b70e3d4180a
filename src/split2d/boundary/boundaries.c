#include "split2d/boundary/boundaries.h"

#include <stdlib.h>
#include <string.h>

#include "core/initial/cell_average.h"
#include "core/initial/sampling.h"

// The lines that a thread takes at a time.
enum { TASK_LINES = 32 };

// A slope among ghost cells takes three.
enum { LEAST_SOLUTION_DEPTH = 3 };

static BoundaryKind boundary_kind(const Problem *problem, Side side) {
    const Axis axis = side_axis(side);
    const unsigned uses =
        problem->formulas.states_use[side] | (problem->formulas.uses[side] & USES_INSIDE);
    if ((uses & (USES_X << axis)) && !(uses & USES_INSIDE)) {
        return BOUNDARY_SOLUTION;
    }
    return uses || has_gravity_along(problem, axis) || area_varies_along(problem, axis)
               ? BOUNDARY_ON_FACE
               : BOUNDARY_UNIFORM;
}

static bool create_table(GhostTable *table, const Problem *problem, Side side, Range rows,
                         Error *error) {
    const Axis across = axis_across(side_axis(side));
    const Range own = across == AXIS_Y ? rows : (Range){0, problem->grid.cells[AXIS_X]};
    const int halo = problem_needs(problem).halo;
    table->kind = boundary_kind(problem, side);
    table->depth = table->kind == BOUNDARY_ON_FACE    ? 1
                   : table->kind == BOUNDARY_SOLUTION ? (int)index_max(halo, LEAST_SOLUTION_DEPTH)
                                                      : halo;
    table->time = NAN;
    table->lines = range_clip(range_widen(own, halo), existing_cells(problem, across));
    table->pitch = range_length(table->lines) + 2 * (int64_t)MAX_LANES;
    table->values = allocate(table->pitch * table->depth * GHOST_VALUES, sizeof(double), error);
    table->rates = allocate(table->pitch, sizeof(double), error);
    table->changed = allocate(table->pitch, sizeof(bool), error);
    return table->values && table->rates && table->changed;
}

bool boundaries_create(Boundaries *boundaries, const Problem *problem, Range rows, WorkQueue *queue,
                       Error *error) {
    *boundaries = (Boundaries){.problem = problem, .queue = queue};
    for (int side = 0; side < 2 * problem->grid.dimensions; side++) {
        if (!problem->periodic[side_axis(side)] &&
            !create_table(&boundaries->tables[side], problem, side, rows, error)) {
            return false;
        }
    }
    return true;
}

void boundaries_free(Boundaries *boundaries) {
    for (int side = 0; side < SIDE_COUNT; side++) {
        free(boundaries->tables[side].values);
        free(boundaries->tables[side].rates);
        free(boundaries->tables[side].changed);
    }
}

Point boundary_point(const Boundaries *boundaries, Side side, int64_t line, int depth,
                     double time) {
    const Grid *grid = &boundaries->problem->grid;
    const Axis axis = side_axis(side);
    Point point = ghost_point(grid, side, line, depth, time);
    if (boundaries->tables[side].kind == BOUNDARY_ON_FACE) {
        point.position[axis] = side == side_low(axis) ? grid->min[axis] : grid->max[axis];
    }
    return point;
}

StateBounds boundary_bounds(const Boundaries *boundaries, Side side, Range lines, double from,
                            double to) {
    const Problem *problem = boundaries->problem;
    const Axis axis = side_axis(side), across = axis_across(axis);
    const Range all = {0, problem->grid.cells[across]};
    const int64_t edge = side == side_low(axis) ? 0 : problem->grid.cells[axis];
    Box cells;
    cells.span[axis] = range_widen((Range){edge, edge}, boundaries->tables[side].depth);
    cells.span[across] =
        lines.first >= 0 && lines.end <= all.end ? lines : all; // or they wrap round
    const Region region = cells_region(&problem->grid, cells, interval_of(from, to, USES_TIME));
    return formulas_bounds(&problem->formulas, side, &region);
}

// Either end of the varying lines, or both. `lines` may vary.
enum { FIRST_END = 1, LAST_END = 2, FEW_LINES = 4 };

static Range narrow_lines(const Boundaries *boundaries, Side side, Range lines,
                          const double times[2], unsigned ends) {
    if (range_length(lines) <= FEW_LINES) {
        return lines;
    }
    const bool from_last = ends == LAST_END;
    const Range near = range_share(lines, from_last, 2), far = range_share(lines, !from_last, 2);
    if (boundary_bounds(boundaries, side, near, times[0], times[1]).is_uniform) {
        return narrow_lines(boundaries, side, far, times, ends);
    }
    if (ends != (FIRST_END | LAST_END) ||
        boundary_bounds(boundaries, side, far, times[0], times[1]).is_uniform) {
        return narrow_lines(boundaries, side, near, times, ends);
    }
    return range_join(narrow_lines(boundaries, side, near, times, FIRST_END),
                      narrow_lines(boundaries, side, far, times, LAST_END));
}

static bool is_known_ahead(const GhostTable *table, double from, double to) {
    return table->ahead.from <= from && to < table->ahead.to;
}

Range boundary_varying_lines(const Boundaries *boundaries, Side side, double from, double to) {
    const GhostTable *table = &boundaries->tables[side];
    if (is_known_ahead(table, from, to)) {
        return table->ahead.lines;
    }
    return boundary_bounds(boundaries, side, table->lines, from, to).is_uniform
               ? (Range){0, 0}
               : narrow_lines(boundaries, side, table->lines, (double[]){from, to},
                              FIRST_END | LAST_END);
}

// A front moves about half a line in a step, so this adds as many lines as the search leaves
// anyway.
enum { STEPS_AHEAD = 2 * FEW_LINES };

void boundaries_look_ahead(Boundaries *boundaries, double time, double dt) {
    for (int side = 0; side < SIDE_COUNT; side++) {
        GhostTable *table = &boundaries->tables[side];
        if (table->values && (boundaries->problem->formulas.uses[side] & USES_TIME) &&
            !is_known_ahead(table, time, just_after(time + dt))) {
            const double to = time + STEPS_AHEAD * dt;
            table->ahead.lines = boundary_varying_lines(boundaries, side, time, to);
            table->ahead.from = time;
            table->ahead.to = to;
        }
    }
}

static bool table_holds(const GhostTable *table, int64_t line, int depth, const Choice *ghost) {
    const double *slot = ghost_values(table, line, depth, GHOST_KIND);
    bool same = *slot == ghost->kind;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        const double held = slot[(GHOST_STATE + k) * table->pitch];
        same &= held == ghost->state.q[k] && !signbit(held) == !signbit(ghost->state.q[k]);
    }
    return same;
}

static void store_ghost(const GhostTable *table, int64_t line, int depth, Choice ghost) {
    *ghost_values(table, line, depth, GHOST_KIND) = ghost.kind;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        *ghost_values(table, line, depth, GHOST_STATE + k) = ghost.state.q[k];
    }
}

State boundary_inside(const Problem *problem, const Field *field, Side side, int64_t line) {
    int64_t cell[2];
    edge_cell(&problem->grid, side, line, cell);
    const bool own = cell[AXIS_Y] >= field->rows.first && cell[AXIS_Y] < field->rows.end;
    return own ? field_get(field, cell[AXIS_X], cell[AXIS_Y]) : state_solid();
}

// Checks, measures and stores a line's ghosts. A line that ends in a solid has no use for them,
// and another rank's line is checked and measured there.
static bool store_line(const Boundaries *boundaries, const Field *field, Side side, int64_t line,
                       Choice *ghosts, Error *error) {
    const Problem *problem = boundaries->problem;
    const GhostTable *table = &boundaries->tables[side];
    const bool used = !state_is_solid(boundary_inside(problem, field, side, line));
    double speed = 0;
    for (int depth = 1; depth <= table->depth; depth++) {
        Choice ghost = ghosts[depth - 1];
        const Point point = boundary_point(boundaries, side, line, depth, table->time);
        if (used && !check_ghost(problem, side, &point, ghost, error)) {
            return false;
        }
        if (ghost.kind == CHOSEN_STATE && !state_is_admissible(ghost.state, problem->equations)) {
            ghost = (Choice){.kind = CHOSEN_OUTFLOW};
        }
        if (used && ghost.kind == CHOSEN_STATE) {
            speed = fmax(speed, problem_signal_speed(problem, ghost.state, side_axis(side)));
        }
        store_ghost(table, line, depth, ghost);
    }
    table->rates[line - table->lines.first] = speed / grid_spacing(&problem->grid, side_axis(side));
    return true;
}

// In 1D a scheme's order can pass two, and then its ghost cells must be averages like the rest.
static State ghost_average(const Problem *problem, Side side, int depth, double time,
                           State central) {
    const Sampler sampler = {problem, side};
    const Integrand integrand = {sampler_state, NULL, &sampler, problem->equations, USES_X, time};
    const State average =
        sample_cell(problem, &integrand,
                    side == SIDE_LEFT ? -depth : problem->grid.cells[AXIS_X] - 1 + depth, 0);
    return state_is_admissible(average, problem->equations) ? average : central;
}

static bool refresh_line(const Boundaries *boundaries, const Field *field, Side side, int64_t line,
                         bool is_new, Error *error) {
    const Problem *problem = boundaries->problem;
    const GhostTable *table = &boundaries->tables[side];
    const bool uses_inside = problem->formulas.uses[side] & USES_INSIDE;
    Choice ghosts[MAX_HALO];
    bool changed = uses_inside || is_new;
    for (int depth = 1; depth <= table->depth; depth++) {
        Point point = boundary_point(boundaries, side, line, depth, table->time);
        Choice *ghost = &ghosts[depth - 1];
        point.inside = uses_inside ? boundary_inside(problem, field, side, line) : point.inside;
        *ghost = formulas_choice(&problem->formulas, side, &point);
        if (table->kind == BOUNDARY_SOLUTION && problem->grid.dimensions == 1 &&
            ghost->kind == CHOSEN_STATE) {
            ghost->state = ghost_average(problem, side, depth, table->time, ghost->state);
        }
        changed |= !table_holds(table, line, depth, ghost);
    }
    table->changed[line - table->lines.first] |= changed;
    return !changed || store_line(boundaries, field, side, line, ghosts, error);
}

typedef struct {
    const Boundaries *boundaries;
    const Field *field;
    Side side;
    Range lines;
    bool is_new;
    int64_t first_failure;
    Error *error;
} Refresh;

static void refresh_some_lines(void *context, int64_t index, int thread) {
    Refresh *refresh = context;
    const int64_t first = refresh->lines.first + index * TASK_LINES;
    Error error;
    (void)thread;
    for (int64_t line = first; line < index_min(first + TASK_LINES, refresh->lines.end); line++) {
        if (!refresh_line(refresh->boundaries, refresh->field, refresh->side, line, refresh->is_new,
                          &error)) {
#pragma omp critical(boundary_failure)
            if (line < refresh->first_failure) {
                refresh->first_failure = line;
                *refresh->error = error;
            }
        }
    }
}

// Most lines of a moving boundary stay as they are, and are not even evaluated.
static bool refresh_boundary(Boundaries *boundaries, const Field *field, Side side, double time,
                             Error *error) {
    GhostTable *table = &boundaries->tables[side];
    const unsigned uses = boundaries->problem->formulas.uses[side];
    const bool is_new = isnan(table->time);
    const Range lines = is_new || (uses & USES_INSIDE) ? table->lines
                        : uses & USES_TIME
                            ? boundary_varying_lines(boundaries, side, fmin(table->time, time),
                                                     fmax(table->time, time))
                            : (Range){0, 0};
    table->time = time;
    if (range_length(lines) <= 0) {
        return true;
    }
    Refresh refresh = {boundaries, field, side, lines, is_new, INT64_MAX, error};
    work_queue_run(boundaries->queue, divide_up(range_length(lines), TASK_LINES), NULL,
                   refresh_some_lines, &refresh);
    if (refresh.first_failure != INT64_MAX) {
        return false;
    }
    table->rate = 0;
    for (int64_t i = 0; i < range_length(table->lines); i++) {
        table->rate = table->rates[i] > table->rate ? table->rates[i] : table->rate;
    }
    return true;
}

bool boundaries_start_step(Boundaries *boundaries, const Field *field, double time, Error *error) {
    bool ok = true;
    for (int side = 0; ok && side < SIDE_COUNT; side++) {
        ok = !boundaries->tables[side].values ||
             refresh_boundary(boundaries, field, side, just_after(time), error);
    }
    return ok;
}

// The state between two sweeps belongs to no time. But the first sweep starts from the true one,
// and the second must end on it. In 1D a value on the face is best taken in the middle of the step.
bool boundaries_set_sweeps(Boundaries *boundaries, const Field *field, double time, double end,
                           Axis first_axis, Error *error) {
    const Problem *problem = boundaries->problem;
    bool ok = true;
    for (int side = 0; ok && side < SIDE_COUNT; side++) {
        GhostTable *table = &boundaries->tables[side];
        const bool in_middle = problem->grid.dimensions == 1 && table->kind == BOUNDARY_ON_FACE;
        table->lead = in_middle ? 0.5 : side_axis(side) != first_axis;
        if (table->values && table->lead > 0 && (problem->formulas.uses[side] & USES_TIME)) {
            ok = refresh_boundary(boundaries, field, side,
                                  in_middle ? 0.5 * (time + end) : just_before(end), error);
        }
    }
    return ok;
}

void boundaries_accept(Boundaries *boundaries) {
    for (int side = 0; side < SIDE_COUNT; side++) {
        const GhostTable *table = &boundaries->tables[side];
        const Formulas *formulas = &boundaries->problem->formulas;
        // The tables do not show when tracers change.
        const bool may_change = boundaries->problem->tracer_count > 0 &&
                                ((formulas->mass_fractions_use[side] | formulas->uses[side]) &
                                 (USES_TIME | USES_INSIDE));
        if (table->values) {
            memset(table->changed, may_change, table->pitch * sizeof(bool));
        }
    }
}

double boundaries_rate(const Boundaries *boundaries) {
    const GhostTable *tables = boundaries->tables;
    return fmax(fmax(tables[SIDE_LEFT].rate, tables[SIDE_RIGHT].rate),
                fmax(tables[SIDE_BOTTOM].rate, tables[SIDE_TOP].rate));
}

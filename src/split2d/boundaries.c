#include "split2d/boundaries.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "core/sampling.h"

// With fewer lines than this, waking the threads costs more than it saves.
enum { PARALLEL_LINES = 128 };

static bool create_table(GhostTable *table, const Problem *problem, Side side, Range rows, int halo,
                         Error *error) {
    const Axis axis = side_axis(side), across = axis_across(axis);
    const Range own = across == AXIS_Y ? rows : (Range){0, problem->grid.cells[AXIS_X]};
    table->lines = range_clip(range_widen(own, halo), existing_cells(problem, across));
    table->pitch = range_length(table->lines) + 2 * (int64_t)MAX_LANES;
    table->values = allocate(table->pitch * halo * GHOST_VALUES, sizeof(double), error);
    table->rates = allocate(table->pitch, sizeof(double), error);
    table->line_positions = allocate(table->pitch, sizeof(double), error);
    table->changed = allocate(table->pitch, sizeof(bool), error);
    if (!table->values || !table->rates || !table->line_positions || !table->changed) {
        return false;
    }
    for (int64_t line = table->lines.first; line < table->lines.end; line++) {
        table->line_positions[line - table->lines.first] =
            ghost_point(&problem->grid, side, line, 1, 0).position[across];
    }
    for (int depth = 1; depth <= halo; depth++) {
        table->depth_positions[depth - 1] =
            ghost_point(&problem->grid, side, 0, depth, 0).position[axis];
    }
    return true;
}

bool boundaries_create(Boundaries *boundaries, const Problem *problem, Range rows, Error *error) {
    *boundaries = (Boundaries){.problem = problem, .halo = problem_needs(problem).halo};
    for (int side = 0; side < 2 * problem->grid.dimensions; side++) {
        if (!problem->periodic[side_axis(side)] &&
            !create_table(&boundaries->tables[side], problem, side, rows, boundaries->halo,
                          error)) {
            return false;
        }
    }
    return true;
}

void boundaries_free(Boundaries *boundaries) {
    for (int side = 0; side < SIDE_COUNT; side++) {
        free(boundaries->tables[side].values);
        free(boundaries->tables[side].rates);
        free(boundaries->tables[side].line_positions);
        free(boundaries->tables[side].changed);
    }
}

static bool table_holds(const GhostTable *table, int64_t line, int depth, const Pick *ghost) {
    const double *slot = ghost_values(table, line, depth, GHOST_KIND);
    bool same = *slot == ghost->kind;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        const double held = slot[(GHOST_STATE + k) * table->pitch];
        same &= held == ghost->state.q[k] && !signbit(held) == !signbit(ghost->state.q[k]);
    }
    return same;
}

static void store_ghost(const GhostTable *table, int64_t line, int depth, Pick ghost) {
    *ghost_values(table, line, depth, GHOST_KIND) = ghost.kind;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        *ghost_values(table, line, depth, GHOST_STATE + k) = ghost.state.q[k];
    }
}

// The interior cell that a line ends in; solid if it is another rank's.
static State inside_state(const Problem *problem, const Field *field, Side side, int64_t line) {
    int64_t cell[2];
    edge_cell(&problem->grid, side, line, cell);
    const bool own = cell[AXIS_Y] >= field->rows.first && cell[AXIS_Y] < field->rows.end;
    return own ? field_get(field, cell[AXIS_X], cell[AXIS_Y]) : state_solid();
}

// Checks, measures and stores a line's ghosts. A line that ends in a solid has no use for them,
// and another rank's line is checked and measured there.
static bool store_line(const Boundaries *boundaries, const Field *field, Side side, int64_t line,
                       double time, Pick *ghosts, Error *error) {
    const Problem *problem = boundaries->problem;
    const GhostTable *table = &boundaries->tables[side];
    const bool used = !state_is_solid(inside_state(problem, field, side, line));
    double speed = 0;
    for (int depth = 1; depth <= boundaries->halo; depth++) {
        Pick ghost = ghosts[depth - 1];
        const Point point = ghost_point(&problem->grid, side, line, depth, time);
        if (used && !check_ghost(problem, side, &point, ghost, error)) {
            return false;
        }
        if (ghost.kind == PICK_STATE && !state_is_admissible(ghost.state, problem->equations)) {
            ghost = (Pick){.kind = PICK_OUTFLOW};
        }
        if (used && ghost.kind == PICK_STATE) {
            speed = fmax(speed, problem_signal_speed(problem, ghost.state, side_axis(side)));
        }
        store_ghost(table, line, depth, ghost);
    }
    table->rates[line - table->lines.first] = speed / grid_spacing(&problem->grid, side_axis(side));
    return true;
}

// Most lines of a moving boundary stay as they are, and cost no more than their evaluation.
static bool refresh_line(const Boundaries *boundaries, const Field *field, Side side, int64_t line,
                         double time, Evaluator *evaluator, Error *error) {
    const Problem *problem = boundaries->problem;
    const GhostTable *table = &boundaries->tables[side];
    const bool uses_inside = problem->formulas.uses[side] & USES_INSIDE;
    Point point = {.time = time};
    point.position[axis_across(side_axis(side))] = table->line_positions[line - table->lines.first];
    if (uses_inside) {
        point.inside = inside_state(problem, field, side, line);
    }
    Pick ghosts[MAX_HALO];
    bool changed = uses_inside || !boundaries->evaluated;
    for (int depth = 1; depth <= boundaries->halo; depth++) {
        point.position[side_axis(side)] = table->depth_positions[depth - 1];
        ghosts[depth - 1] = problem->formulas.pick(evaluator, side, &point);
        changed |= !table_holds(table, line, depth, &ghosts[depth - 1]);
    }
    table->changed[line - table->lines.first] = changed;
    return !changed || store_line(boundaries, field, side, line, time, ghosts, error);
}

static bool refresh_side(Boundaries *boundaries, const Field *field, Side side, double time,
                         Evaluator *const *evaluators, int threads, Error *error) {
    const Range lines = boundaries->tables[side].lines;
    int64_t first_failure = INT64_MAX;
#pragma omp parallel for num_threads(threads) if (range_length(lines) >= PARALLEL_LINES)
    for (int64_t line = lines.first; line < lines.end; line++) {
        Error own_error;
        if (!refresh_line(boundaries, field, side, line, time, evaluators[omp_get_thread_num()],
                          &own_error)) {
#pragma omp critical
            if (line < first_failure) {
                first_failure = line;
                *error = own_error;
            }
        }
    }
    return first_failure == INT64_MAX;
}

bool boundaries_refresh(Boundaries *boundaries, const Field *field, double time,
                        Evaluator *const *evaluators, int threads, Error *error) {
    bool refreshed = false;
    for (int side = 0; side < SIDE_COUNT; side++) {
        const GhostTable *table = &boundaries->tables[side];
        const bool varies = boundaries->problem->formulas.uses[side] & (USES_TIME | USES_INSIDE);
        if (!table->values || (boundaries->evaluated && !varies)) {
            continue;
        }
        if (!refresh_side(boundaries, field, side, time, evaluators, threads, error)) {
            return false;
        }
        if (!varies) {
            memset(table->changed, 0, table->pitch * sizeof(bool));
        }
        refreshed = true;
    }
    boundaries->evaluated = true;
    if (refreshed) {
        boundaries->rate = 0;
        for (int side = 0; side < SIDE_COUNT; side++) {
            const GhostTable *table = &boundaries->tables[side];
            for (int64_t i = 0; i < range_length(table->lines); i++) {
                boundaries->rate =
                    table->rates[i] > boundaries->rate ? table->rates[i] : boundaries->rate;
            }
        }
    }
    return true;
}

double boundaries_rate_ahead(const Boundaries *boundaries, const Field *field, double time,
                             Evaluator *evaluator) {
    const Problem *problem = boundaries->problem;
    double rate = 0;
    for (int side = 0; side < SIDE_COUNT; side++) {
        const Axis axis = side_axis(side);
        const Range lines = problem->formulas.uses[side] & USES_TIME
                                ? boundaries->tables[side].lines
                                : (Range){0, 0};
        for (int64_t line = lines.first; line < lines.end; line++) {
            Point point = ghost_point(&problem->grid, side, line, 1, time);
            point.inside = inside_state(problem, field, side, line);
            const Pick ghost = problem->formulas.pick(evaluator, side, &point);
            if (!state_is_solid(point.inside) && ghost.kind == PICK_STATE &&
                state_is_admissible(ghost.state, problem->equations)) {
                rate = fmax(rate, problem_signal_speed(problem, ghost.state, axis) /
                                      grid_spacing(&problem->grid, axis));
            }
        }
    }
    return rate;
}

Range boundaries_changed(const Boundaries *boundaries, Side side, Range lines) {
    const GhostTable *table = &boundaries->tables[side];
    lines = range_clip(lines, table->lines);
    const bool *changed = table->changed + (lines.first - table->lines.first);
    const bool *first = memchr(changed, true, range_length(lines));
    const bool *last = first ? memrchr(changed, true, range_length(lines)) : NULL;
    return first ? (Range){lines.first + (first - changed), lines.first + (last - changed) + 1}
                 : (Range){0, 0};
}

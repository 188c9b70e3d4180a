#include "split2d/walls/redistribution.h"

#include "core/geometry/cell_shape.h"
#include "split2d/parallel/halo.h"
#include "split2d/walls/cut_flux.h"

// Rows this far apart have no neighbours in common, so ranks can redistribute them at once.
enum { ROW_PERIOD = 2 * REDISTRIBUTION_REACH + 1, MOST_NEIGHBOURS = ROW_PERIOD * ROW_PERIOD };

typedef struct {
    const Problem *problem;
    const Solution *solution;
    const Field *old_fractions, *intake;
} Redistribution;

typedef struct {
    int64_t place[2];
    const CutCell *cut; // NULL for a whole cell
    double mass;
    int steps; // through open faces, from the first
} Neighbour;

typedef struct {
    int count;
    Neighbour cells[MOST_NEIGHBOURS];
} Neighbourhood;

// Periodic images are found in the grid itself, unless they are another rank's.
static Neighbour neighbour_at(const Redistribution *redistribution, int64_t column, int64_t row,
                              int steps) {
    const Problem *problem = redistribution->problem;
    column = index_wrap(column, problem->grid.cells[AXIS_X]);
    row = ranks_count() == 1 ? index_wrap(row, problem->grid.cells[AXIS_Y]) : row;
    const CutCell *cut = cut_cell_at(&redistribution->solution->cuts, (int64_t[]){column, row});
    const double density = field_value(&redistribution->solution->cells, column, row, DENSITY);
    return (Neighbour){{column, row}, cut, density * cut_cell_volume(problem, cut, row), steps};
}

static void add_neighbour(const Redistribution *redistribution, Neighbourhood *round,
                          const Neighbour *from, Side side) {
    int64_t place[2];
    if ((from->cut && from->cut->area[side] == 0) ||
        !cell_beside(redistribution->problem, from->place, side, place)) {
        return;
    }
    const Neighbour next =
        neighbour_at(redistribution, place[AXIS_X], place[AXIS_Y], from->steps + 1);
    bool is_new = !isnan(next.mass);
    for (const Neighbour *cell = round->cells; cell < round->cells + round->count; cell++) {
        is_new &=
            cell->place[AXIS_X] != next.place[AXIS_X] || cell->place[AXIS_Y] != next.place[AXIS_Y];
    }
    round->cells[round->count] = next;
    round->count += is_new;
}

static void find_neighbourhood(const Redistribution *redistribution, const CutCell *cut,
                               Neighbourhood *round) {
    round->cells[0] = neighbour_at(redistribution, cut->place[AXIS_X], cut->place[AXIS_Y], 0);
    round->count = 1;
    for (int i = 0; i < round->count && round->cells[i].steps < REDISTRIBUTION_REACH; i++) {
        for (int side = 0; side < SIDE_COUNT; side++) {
            add_neighbour(redistribution, round, &round->cells[i], side);
        }
    }
}

static double fraction_in(const Field *fractions, const Neighbour *cell, int tracer) {
    return field_value(fractions, cell->place[AXIS_X], cell->place[AXIS_Y], tracer);
}

// Every cell goes the same part of the way to the most extreme mass fraction among them.
static void spread(const Redistribution *redistribution, const Neighbourhood *round, int tracer,
                   double excess) {
    const Field *fractions = &redistribution->solution->tracers;
    const Neighbour *end = round->cells + round->count;
    const double sign = excess > 0 ? 1 : -1;
    double bound = -INFINITY, room = 0, mass = 0;
    for (const Neighbour *cell = round->cells; cell < end; cell++) {
        bound =
            larger(bound, larger(sign * fraction_in(fractions, cell, tracer),
                                 sign * fraction_in(redistribution->old_fractions, cell, tracer)));
    }
    for (const Neighbour *cell = round->cells; cell < end; cell++) {
        room += cell->mass * (bound - sign * fraction_in(fractions, cell, tracer));
        mass += cell->mass;
    }
    const double part = smaller(fabs(excess) / room, 1),
                 overflow = larger(0, fabs(excess) - room) / mass;
    for (const Neighbour *cell = round->cells; cell < end; cell++) {
        const double mass_fraction = fraction_in(fractions, cell, tracer);
        field_put(fractions, cell->place[AXIS_X], cell->place[AXIS_Y], tracer,
                  mass_fraction + part * (sign * bound - mass_fraction) + sign * overflow);
    }
}

// Leaves in the intake what does not fit. Returns whether there is any.
static bool take_in(const Redistribution *redistribution, const CutCell *cut) {
    const Field *fractions = &redistribution->solution->tracers;
    const Neighbour cell = neighbour_at(redistribution, cut->place[AXIS_X], cut->place[AXIS_Y], 0);
    const int64_t column = cut->place[AXIS_X], row = cut->place[AXIS_Y];
    const double mixed = larger(cell.mass, field_value(redistribution->intake, column, row, 0));
    bool is_left = false;
    for (int tracer = 0; tracer < fractions->components; tracer++) {
        double *excess = &field_row(redistribution->intake, row, 1 + tracer)[column];
        field_put(fractions, column, row, tracer,
                  fraction_in(fractions, &cell, tracer) + *excess / mixed);
        *excess *= 1 - cell.mass / mixed;
        is_left |= *excess != 0;
    }
    return is_left;
}

static void pass_on(const Redistribution *redistribution, const CutCell *cut) {
    Neighbourhood round;
    round.count = 0;
    for (int tracer = 0; tracer < redistribution->problem->tracer_count; tracer++) {
        const double excess =
            field_value(redistribution->intake, cut->place[AXIS_X], cut->place[AXIS_Y], 1 + tracer);
        if (excess != 0 && round.count == 0) {
            find_neighbourhood(redistribution, cut, &round);
        }
        if (excess != 0) {
            spread(redistribution, &round, tracer, excess);
        }
    }
}

// Round a periodic grid, the rows that are left over have turns of their own.
static int turn_of(const Problem *problem, int64_t row) {
    const int64_t rows = problem->grid.cells[AXIS_Y], wrapped = index_wrap(row, rows);
    const bool is_left_over = problem->periodic[AXIS_Y] && wrapped >= rows - rows % ROW_PERIOD;
    return (int)(wrapped % ROW_PERIOD) + is_left_over * ROW_PERIOD;
}

void redistribute_tracers(const Problem *problem, const Solution *solution,
                          const Field *old_fractions, const Field *intake) {
    const Redistribution redistribution = {problem, solution, old_fractions, intake};
    const CutCell *cuts = solution->cuts.along[AXIS_X];
    Box box = field_box(intake);
    double is_due[2 * ROW_PERIOD] = {0};
    for (int64_t i = 0; i < solution->cuts.count; i++) {
        if (box_holds(box, cuts[i].place) && take_in(&redistribution, &cuts[i])) {
            is_due[turn_of(problem, cuts[i].place[AXIS_Y])] = 1;
        }
    }
    ranks_max(is_due, 2 * (int64_t)ROW_PERIOD);
    if (ranks_count() > 1) {
        halo_fill(problem, intake);
        box.rows = range_widen(box.rows, REDISTRIBUTION_REACH);
    }
    for (int turn = 0; turn < 2 * ROW_PERIOD; turn++) {
        if (is_due[turn] && ranks_count() > 1) {
            halo_fill(problem, &solution->tracers);
        }
        for (int64_t i = 0; is_due[turn] && i < solution->cuts.count; i++) {
            if (turn_of(problem, cuts[i].place[AXIS_Y]) == turn && box_holds(box, cuts[i].place)) {
                pass_on(&redistribution, &cuts[i]);
            }
        }
    }
}

// Where supersonic gas expands near a corner, a cell gets the entropy and the direction that follow
// from the gas that has flowed into it. It keeps its density and its energy, so the corner supplies
// a force. A shock compresses the gas, and is left alone.
#include "split2d/corners/corners.h"

#include <stdlib.h>

#include "core/mesh/ranks.h"
#include "split2d/corners/expansion.h"
#include "split2d/module.h"
#include "split2d/parallel/work_queue.h"

// So that rounding does not decide for uniform gas.
static const double least_growth = 1e-6;
// Fewer take less time than handing them over.
enum { TASK_CELLS = 128 };

// The gas before the step. The cell's own stands in on a side that has no one gas.
typedef struct {
    Gas own, beside[SIDE_COUNT];
} Stencil;

static bool is_on(const Problem *problem) {
    return problem->corner_fix && problem->grid.dimensions == 2 &&
           problem->equations == EQUATIONS_EULER;
}

static int64_t task_count(const Corners *corners) {
    return divide_up(corners->cells.count, TASK_CELLS);
}

static bool start(const Physics *physics, Warnings *warnings, Error *error) {
    Corners *corners = physics->states[MODULE_corners];
    (void)warnings;
    if (!find_corner_cells(corners, physics->problem, physics->solution, error)) {
        return false;
    }
    corners->rates = allocate(task_count(corners), sizeof *corners->rates, error);
    return ranks_agree(corners->rates != NULL, error);
}

static void free_state(void *state) {
    const Corners *corners = state;
    free(corners->cells.items);
    free(corners->rates);
}

static Stencil stencil_of(const Step *step, const CornerCell *corner) {
    Stencil stencil;
    stencil.own = cell_gas(step->problem, step->from, corner->cell);
    for (int side = 0; side < SIDE_COUNT; side++) {
        int64_t next[2];
        stencil.beside[side] =
            corner->has_gas[side] && cell_beside(step->problem, corner->cell, side, next)
                ? cell_gas(step->problem, step->from, next)
                : stencil.own;
    }
    return stencil;
}

static double inward_velocity(Gas gas, Side side) {
    const Axis axis = side_axis(side);
    return (side == side_low(axis) ? 1 : -1) * gas_velocity(gas, axis);
}

// The volume that a speed carries through one side in the step, in cells.
static double swept_volume(const Step *step, const CornerCell *corner, Side side, double speed) {
    return speed * corner->open[side] * step->dt /
           grid_spacing(&step->problem->grid, side_axis(side));
}

// Δt·∇·u. Here and below, each axis has its own sums, so that mirrored data give mirrored bits.
static double growth_of(const Step *step, const CornerCell *corner, const Stencil *stencil) {
    double inflow[2] = {0, 0};
    for (int side = 0; side < SIDE_COUNT; side++) {
        inflow[side_axis(side)] +=
            swept_volume(step, corner, side,
                         0.5 * (inward_velocity(stencil->beside[side], side) +
                                inward_velocity(stencil->own, side)));
    }
    return -(inflow[AXIS_X] + inflow[AXIS_Y]) / corner->fraction;
}

static Supply supply_of(const Step *step, const CornerCell *corner, const Stencil *stencil,
                        double density) {
    const Eos eos = step->problem->eos;
    Supply along[2] = {no_supply(), no_supply()};
    for (int side = 0; side < SIDE_COUNT; side++) {
        const Axis axis = side_axis(side);
        const Gas gas = stencil->beside[side];
        const double mass =
            gas.density * swept_volume(step, corner, side, inward_velocity(gas, side));
        along[axis] = joined_supplies(along[axis], supply_of_gas(eos, gas, mass, density));
    }
    const Supply inflow = joined_supplies(along[AXIS_X], along[AXIS_Y]);
    const double kept = density * corner->fraction - inflow.mass;
    return joined_supplies(inflow, supply_of_gas(eos, stencil->own, kept, density));
}

// Returns the rate of the cell's fastest wave, or zero if it has not changed.
static double fix_cell(const Step *step, const CornerCell *corner) {
    const Problem *problem = step->problem;
    const Stencil stencil = stencil_of(step, corner);
    const double growth = growth_of(step, corner, &stencil);
    if (!(growth > least_growth)) {
        return 0;
    }
    const int64_t column = corner->cell[AXIS_X], row = corner->cell[AXIS_Y];
    State state = field_get(step->to, column, row);
    const Supply supply = supply_of(step, corner, &stencil, state.q[DENSITY]);
    if (!correct_expansion(problem->eos, &supply, growth, &state) ||
        !state_survives_rounding(state, problem->precision)) {
        return 0;
    }
    field_set(step->to, column, row, state);
    return larger(
        problem_signal_speed(problem, state, AXIS_X) / grid_spacing(&problem->grid, AXIS_X),
        problem_signal_speed(problem, state, AXIS_Y) / grid_spacing(&problem->grid, AXIS_Y));
}

static bool is_within_reach(const Step *step, const CornerCell *corner) {
    return corner->distance <= NEAREST_REACH ||
           !gas_is_slower_than(cell_gas(step->problem, step->to, corner->cell), step->problem->eos,
                               (double)corner->distance / REACH_PER_MACH);
}

static void fix_cells(void *context, int64_t task, int thread) {
    const Step *step = context;
    const Corners *corners = step->physics->states[MODULE_corners];
    const int64_t end = index_min((task + 1) * TASK_CELLS, corners->cells.count);
    double rate = 0;
    (void)thread;
    for (int64_t i = task * TASK_CELLS; i < end; i++) {
        const CornerCell *corner = &corners->cells.items[i];
        rate = is_within_reach(step, corner) ? larger(fix_cell(step, corner), rate) : rate;
    }
    corners->rates[task] = rate;
}

static void after_sweeps(const Step *step, Report *report) {
    const Corners *corners = step->physics->states[MODULE_corners];
    if (report->failed || corners->cells.count == 0) {
        return;
    }
    work_queue_run(step->physics->queue, task_count(corners), NULL, fix_cells, (void *)step);
    for (int64_t task = 0; task < task_count(corners); task++) {
        report->final_rate = larger(corners->rates[task], report->final_rate);
    }
}

const Module corners_module = {.is_on = is_on,
                               .state_bytes = sizeof(Corners),
                               .start = start,
                               .free = free_state,
                               .after_sweeps = after_sweeps};

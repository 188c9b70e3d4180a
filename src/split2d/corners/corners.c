// Where supersonic gas expands near a corner, a cell may have no more entropy than the gas that has
// flowed into it. It keeps its density and its energy, and its momentum grows to suit, so the
// corner supplies a force. A shock compresses the gas, and is left alone.
#include "split2d/corners/corners.h"

#include <stdlib.h>

#include "split2d/module.h"

// Gas that converges faster within a cell lies in a shock. A weaker shock raises p/ρ^γ by under
// 0.2%.
static const double shock_mach = 0.25;

// Sums over the gas that a cell holds after a step, by mass, as it was before.
typedef struct {
    double mass, density;
    double isentropic_pressure; // at the cell's new density
    double enthalpy;            // the greatest total enthalpy
} Supply;

static bool is_on(const Problem *problem) {
    return problem->corner_fix && problem->grid.dimensions == 2 &&
           problem->equations == EQUATIONS_EULER;
}

static bool start(const Physics *physics, Warnings *warnings, Error *error) {
    (void)warnings;
    return find_corner_cells(physics->states[MODULE_corners], physics->problem, physics->solution,
                             error);
}

static void free_state(void *state) {
    free(((Corners *)state)->cells.items);
}

static double kinetic_energy(Gas gas) {
    return 0.5 * (gas.velocity_x * gas.velocity_x + gas.velocity_y * gas.velocity_y);
}

static double enthalpy_of(Eos eos, double density, double pressure) {
    return (eos_internal_energy(eos, pressure) + pressure) / density;
}

static void add_gas(Supply *supply, Eos eos, Gas gas, double mass, double new_density) {
    if (mass > 0) {
        supply->mass += mass;
        supply->density += mass * gas.density;
        supply->isentropic_pressure += mass * gas_isentropic_pressure(gas, eos, new_density);
        supply->enthalpy = larger(enthalpy_of(eos, gas.density, gas.pressure) + kinetic_energy(gas),
                                  supply->enthalpy);
    }
}

static double inward_velocity(Gas gas, Side side) {
    const Axis axis = side_axis(side);
    return (side == side_low(axis) ? 1 : -1) * gas_velocity(gas, axis);
}

// False where that side of a cell leads to no cell with one gas.
static bool gas_beside(const Step *step, const CornerCell *corner, Side side, Gas *gas) {
    int64_t next[2];
    if (corner->open[side] == 0 || !cell_beside(step->problem, corner->cell, side, next)) {
        return false;
    }
    *gas = cell_gas(step->problem, step->from, next);
    return true;
}

// Here and below, each axis has its own sums, so that mirrored data give mirrored bits.
static Supply supply_of(const Step *step, const CornerCell *corner, double density) {
    const Problem *problem = step->problem;
    Supply along[2] = {{0}};
    for (int side = 0; side < SIDE_COUNT; side++) {
        const double lambda = step->dt / grid_spacing(&problem->grid, side_axis(side));
        Gas gas;
        if (gas_beside(step, corner, side, &gas)) {
            add_gas(&along[side_axis(side)], problem->eos, gas,
                    gas.density * inward_velocity(gas, side) * corner->open[side] * lambda,
                    density);
        }
    }
    Supply supply = {along[0].mass + along[1].mass, along[0].density + along[1].density,
                     along[0].isentropic_pressure + along[1].isentropic_pressure,
                     larger(along[0].enthalpy, along[1].enthalpy)};
    if (supply.mass > 0) {
        add_gas(&supply, problem->eos, cell_gas(problem, step->from, corner->cell),
                density * corner->fraction - supply.mass, density);
    }
    return supply;
}

static bool lies_in_shock(const Step *step, const CornerCell *corner) {
    const Problem *problem = step->problem;
    const Gas own = cell_gas(problem, step->from, corner->cell);
    const double side_x = grid_spacing(&problem->grid, AXIS_X),
                 side_y = grid_spacing(&problem->grid, AXIS_Y);
    double inflow[2] = {0, 0};
    for (int side = 0; side < SIDE_COUNT; side++) {
        Gas gas;
        if (gas_beside(step, corner, side, &gas)) {
            inflow[side_axis(side)] += corner->open[side] * 0.5 *
                                       (inward_velocity(gas, side) + inward_velocity(own, side));
        }
    }
    return (inflow[AXIS_X] / side_x + inflow[AXIS_Y] / side_y) * larger(side_x, side_y) >
           shock_mach * gas_sound_speed(own, problem->eos);
}

// The factor by which a cell's velocity grows, which Bernoulli's law bounds. It is 1 or less for a
// cell that is to stay as it is, such as one that would still be subsonic.
static double speed_factor(const Step *step, const CornerCell *corner, Gas gas) {
    const Eos eos = step->problem->eos;
    const Supply supply =
        lies_in_shock(step, corner) ? (Supply){0} : supply_of(step, corner, gas.density);
    const double least_drop = 1 - 1e-6; // so that rounding does not decide for uniform gas
    if (!(gas.density * supply.mass < least_drop * supply.density)) {
        return 1;
    }
    const double pressure = supply.isentropic_pressure / supply.mass;
    const double freed = eos_internal_energy(eos, gas.pressure - pressure) / gas.density;
    const double most = supply.enthalpy - enthalpy_of(eos, gas.density, pressure);
    const double kinetic = smaller(kinetic_energy(gas) + freed, most);
    const double sound = gas_sound_speed((Gas){gas.density, 0, 0, pressure}, eos);
    return 2 * kinetic > sound * sound ? sqrt(kinetic / kinetic_energy(gas)) : 1;
}

static void fix_cell(const Step *step, const CornerCell *corner, Report *report) {
    const Problem *problem = step->problem;
    const int64_t column = corner->cell[AXIS_X], row = corner->cell[AXIS_Y];
    State state = field_get(step->to, column, row);
    const double factor = speed_factor(step, corner, gas_from_state(state, problem->eos));
    state.q[MOMENTUM_X] *= factor;
    state.q[MOMENTUM_Y] *= factor;
    if (!(factor > 1) || !state_survives_rounding(state, problem->precision)) {
        return;
    }
    field_set(step->to, column, row, state);
    for (int axis = 0; axis < 2; axis++) {
        report->final_rate =
            larger(problem_signal_speed(problem, state, axis) / grid_spacing(&problem->grid, axis),
                   report->final_rate);
    }
}

static void after_sweeps(const Step *step, Report *report) {
    const Corners *corners = step->physics->states[MODULE_corners];
    for (int64_t i = 0; !report->failed && i < corners->cells.count; i++) {
        fix_cell(step, &corners->cells.items[i], report);
    }
}

const Module corners_module = {.is_on = is_on,
                               .state_bytes = sizeof(Corners),
                               .start = start,
                               .free = free_state,
                               .after_sweeps = after_sweeps};

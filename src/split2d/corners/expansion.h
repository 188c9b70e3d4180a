// The state that a Prandtl-Meyer expansion would give the gas that has flowed into a cell.
#pragma once

#include "core/physics/eos.h"

// The gas that a cell holds after a step, as it was before. Start it with no_supply.
typedef struct {
    double mass;
    // These are sums by mass.
    double pressure, velocity[2], sound;
    double isentropic_pressure; // at the cell's new density
    double least_pressure;      // the least of those
} Supply;

static inline Supply no_supply(void) {
    return (Supply){.least_pressure = INFINITY};
}

// A mass that is not positive supplies nothing.
Supply supply_of_gas(Eos eos, Gas gas, double mass, double new_density);
Supply joined_supplies(Supply a, Supply b);

// For gas whose volume has grown by the share `growth` in the step. Changes the momentum alone.
// False if there is nothing to correct, or the gas would be subsonic or almost a vacuum.
bool correct_expansion(Eos eos, const Supply *supply, double growth, State *state);

// A steady fan keeps the entropy, and the Riemann invariant of the Mach lines that cross it. Taking
// out the false heat restores only the first. That heat was also what pushed the gas towards the
// wall, so without the second the gas would leave a vacuum there.
#include "split2d/corners/expansion.h"

// Faster gas is a vacuum for every purpose, and floats would soon lose its pressure.
static const double most_mach = 100;

Supply supply_of_gas(Eos eos, Gas gas, double mass, double new_density) {
    if (!(mass > 0)) {
        return no_supply();
    }
    const double pressure = gas_isentropic_pressure(gas, eos, new_density);
    return (Supply){.mass = mass,
                    .pressure = mass * gas.pressure,
                    .velocity = {mass * gas.velocity_x, mass * gas.velocity_y},
                    .sound = mass * gas_sound_speed(gas, eos),
                    .isentropic_pressure = mass * pressure,
                    .least_pressure = pressure};
}

Supply joined_supplies(Supply a, Supply b) {
    return (Supply){.mass = a.mass + b.mass,
                    .pressure = a.pressure + b.pressure,
                    .velocity = {a.velocity[0] + b.velocity[0], a.velocity[1] + b.velocity[1]},
                    .sound = a.sound + b.sound,
                    .isentropic_pressure = a.isentropic_pressure + b.isentropic_pressure,
                    .least_pressure = smaller(a.least_pressure, b.least_pressure)};
}

// The tangent of the further angle, anticlockwise, by which a gas of this speed and sound speed
// should turn. A fan accelerates it at right angles to the Mach lines, by 2Δc/(γ - 1). The bound
// is what the change of heat does to that, so other expansions, which lose little, turn little.
static double missing_turn(Eos eos, const Supply *supply, Gas gas, double speed, double sound) {
    const double *before = supply->velocity;
    const double sideways = (before[0] * gas.velocity_y - before[1] * gas.velocity_x) /
                            sqrt(before[0] * before[0] + before[1] * before[1]);
    const double due = eos_expansion_speed(eos, supply->sound / supply->mass - sound) *
                       sqrt(1 - sound * sound / (speed * speed));
    const double bound = fabs(eos_expansion_speed(eos, gas_sound_speed(gas, eos) - sound));
    const double missing = smaller(larger(due - fabs(sideways), 0), bound) / speed;
    return sideways > 0 ? missing : sideways < 0 ? -missing : 0;
}

// The entropy is kept between the least and the mean of the supply's. A cap alone would add up the
// errors of one sign, and cool the gas. The change is at most what the expansion does to the
// pressure, so an entropy layer that merely passes by is left alone. False heat can hide that drop,
// so it is measured by the growth too.
static double corrected_pressure(Eos eos, const Supply *supply, double pressure, double growth) {
    const double isentropic = larger(smaller(supply->isentropic_pressure / supply->mass, pressure),
                                     supply->least_pressure);
    const double drop = larger(supply->pressure / supply->mass - pressure,
                               eos_isentropic_exponent(eos) * pressure * growth);
    return larger(smaller(isentropic, pressure + drop), pressure - drop);
}

bool correct_expansion(Eos eos, const Supply *supply, double growth, State *state) {
    const Gas gas = gas_from_state(*state, eos);
    const double pressure = corrected_pressure(eos, supply, gas.pressure, growth);
    const double old_square = gas.velocity_x * gas.velocity_x + gas.velocity_y * gas.velocity_y,
                 square = old_square +
                          2 * eos_internal_energy(eos, gas.pressure - pressure) / gas.density;
    const double sound = gas_sound_speed((Gas){gas.density, 0, 0, pressure}, eos);
    if (pressure == gas.pressure || !(square > sound * sound && old_square > 0) ||
        square > most_mach * most_mach * sound * sound) {
        return false;
    }
    const double turn = missing_turn(eos, supply, gas, sqrt(square), sound);
    const double factor = sqrt(square / (old_square * (1 + turn * turn)));
    const double x = state->q[MOMENTUM_X], y = state->q[MOMENTUM_Y];
    state->q[MOMENTUM_X] = factor * (x - turn * y);
    state->q[MOMENTUM_Y] = factor * (y + turn * x);
    return true;
}

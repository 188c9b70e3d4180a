// The equation of state of an ideal gas, p = (γ - 1)ρe = ρRT, for everything outside the kernels.
#pragma once

#include "core/interval.h"
#include "core/physics/state.h"

typedef struct {
    double gamma, gas_constant;
} Eos;

// Internal energies are per unit volume.
static inline double eos_pressure(Eos eos, double internal_energy) {
    return (eos.gamma - 1) * internal_energy;
}

static inline double eos_internal_energy(Eos eos, double pressure) {
    return pressure / (eos.gamma - 1);
}

static inline Interval eos_internal_energy_bounds(Eos eos, Interval pressure) {
    return interval_divide(pressure, interval_point(eos.gamma - 1));
}

// p/ρ at a temperature.
static inline double eos_pressure_over_density(Eos eos, double temperature) {
    return eos.gas_constant * temperature;
}

static inline Interval eos_pressure_over_density_bounds(Eos eos, Interval temperature) {
    return interval_multiply(temperature, interval_point(eos.gas_constant));
}

// ρc²/p, which is d(ln p)/d(ln ρ) at constant entropy.
static inline double eos_isentropic_exponent(Eos eos) {
    return eos.gamma;
}

static inline State state_from_gas(Gas gas, Eos eos) {
    const double squared_speed = gas.velocity_x * gas.velocity_x + gas.velocity_y * gas.velocity_y;
    return (State){{gas.density, gas.density * gas.velocity_x, gas.density * gas.velocity_y,
                    eos_internal_energy(eos, gas.pressure) + 0.5 * gas.density * squared_speed}};
}

static inline Gas gas_from_state(State state, Eos eos) {
    const double u = state.q[MOMENTUM_X] / state.q[DENSITY];
    const double v = state.q[MOMENTUM_Y] / state.q[DENSITY];
    const double kinetic = 0.5 * (state.q[MOMENTUM_X] * u + state.q[MOMENTUM_Y] * v);
    return (Gas){state.q[DENSITY], u, v, eos_pressure(eos, state.q[ENERGY] - kinetic)};
}

// What output files and formulas call a state's values: (ρ, u, v, p), or a scalar law's u.
static inline State primitive_values(State state, Equations equations, Eos eos) {
    if (equations != EQUATIONS_EULER) {
        return state;
    }
    const Gas gas = gas_from_state(state, eos);
    return (State){{gas.density, gas.velocity_x, gas.velocity_y, gas.pressure}};
}

static inline double gas_temperature(Gas gas, Eos eos) {
    return gas.pressure / (gas.density * eos.gas_constant);
}

static inline double gas_sound_speed(Gas gas, Eos eos) {
    return sqrt(eos.gamma * gas.pressure / gas.density);
}

static inline double gas_mach(Gas gas, Eos eos) {
    return sqrt(gas.velocity_x * gas.velocity_x + gas.velocity_y * gas.velocity_y) /
           gas_sound_speed(gas, eos);
}

// Far quicker than gas_mach, since it takes no root.
static inline bool gas_is_slower_than(Gas gas, Eos eos, double mach) {
    return gas.density * (gas.velocity_x * gas.velocity_x + gas.velocity_y * gas.velocity_y) <
           mach * mach * eos.gamma * gas.pressure;
}

// The rise of ln(p/ρ^γ) from one gas to another, to second order in their difference.
static inline double gas_entropy_rise(Gas from, Gas to, Eos eos) {
    return 2 * ((to.pressure - from.pressure) / (to.pressure + from.pressure) -
                eos.gamma * (to.density - from.density) / (to.density + from.density));
}

// At another density, to a relative 1e-7·|ln(ratio)|. Square roots are bitwise reproducible and pow
// is not, so they bring the ratio near to 1, where its power has Padé's [3/3] form.
static inline double gas_isentropic_pressure(Gas gas, Eos eos, double density) {
    const double g = eos.gamma;
    double ratio = density / gas.density;
    int roots = 0;
    for (; g * fabs(ratio - 1) > 0.1 * (ratio + 1) && roots < 64; roots++) {
        ratio = sqrt(ratio);
    }
    const double sum = ratio + 1, rise = ratio - 1;
    const double even = sum * (15 * sum * sum + (6 * g * g - 9) * rise * rise),
                 odd = g * rise * (15 * sum * sum + (g * g - 4) * rise * rise);
    double power = (even + odd) / (even - odd);
    for (; roots > 0; roots--) {
        power *= power;
    }
    return gas.pressure * power;
}

// The speed that a gas gains in a simple wave as its sound speed falls by so much.
static inline double eos_expansion_speed(Eos eos, double sound_drop) {
    return 2 * sound_drop / (eos.gamma - 1);
}

// The gas further down a potential, as in an isothermal atmosphere, with Padé's form of the
// exponential. The bound keeps cold gas positive.
static inline Gas gas_in_balance(Gas gas, double potential_drop) {
    if (potential_drop != 0) {
        const double rise =
            fmax(-0.5, fmin(0.5 * potential_drop * gas.density / gas.pressure, 0.5));
        gas.density *= (1 + rise) / (1 - rise);
        gas.pressure *= (1 + rise) / (1 - rise);
    }
    return gas;
}

// No shock that changes a gas's velocity by `jump` runs through it faster than this.
static inline double eos_shock_speed_bound(Eos eos, double sound, double jump) {
    return sound + 0.5 * (eos.gamma + 1) * fabs(jump);
}

// Of the Riemann problem between a gas and its mirror image, which part at twice `away`. A shock is
// exact. An expansion is first order and always positive, and avoids pow, which is not bitwise
// reproducible across C libraries.
static inline double pressure_on_wall(Gas gas, double away, Eos eos) {
    const double sound = gas_sound_speed(gas, eos);
    const double half = -0.25 * (eos.gamma + 1) * away, drop = eos.gamma * away / sound;
    return away < 0 ? gas.pressure - gas.density * away * (half + sqrt(sound * sound + half * half))
                    : gas.pressure / (1 + drop * (1 + 0.5 * drop));
}

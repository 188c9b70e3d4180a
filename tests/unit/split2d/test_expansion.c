// The corner fix's correction of one cell, against Prandtl and Meyer's fan.
#include <criterion/criterion.h>

#include "split2d/corners/expansion.h"

static const Eos air = {1.4};

static double fan_angle(double mach) {
    const double slope = sqrt(mach * mach - 1);
    return sqrt(6) * atan(slope / sqrt(6)) - atan(slope);
}

// A stream at Mach 3 along x, after it has turned clockwise to reach this Mach number.
static Gas in_fan(double mach) {
    const double temperature = (5 + 3 * 3) / (5 + mach * mach), speed = mach * sqrt(temperature),
                 angle = fan_angle(3) - fan_angle(mach);
    return (Gas){1.4 * pow(temperature, 2.5), speed * cos(angle), speed * sin(angle),
                 pow(temperature, 3.5)};
}

// With the same density and energy, but that much of the pressure and that share of the angle.
static State disturbed(Gas gas, double pressure_ratio, double angle_share) {
    State state = state_from_gas(gas, air);
    const double angle = angle_share * atan2(gas.velocity_y, gas.velocity_x);
    const double momentum =
        sqrt(2 * gas.density * (state.q[ENERGY] - pressure_ratio * gas.pressure / 0.4));
    state.q[MOMENTUM_X] = momentum * cos(angle);
    state.q[MOMENTUM_Y] = momentum * sin(angle);
    return state;
}

static bool correct(Gas upstream, State *state) {
    const Supply supply =
        joined_supplies(no_supply(), supply_of_gas(air, upstream, 0.7, state->q[DENSITY]));
    return correct_expansion(air, &supply, upstream.density / state->q[DENSITY] - 1, state);
}

Test(expansion, a_cell_gets_the_pressure_and_the_direction_of_the_fan) {
    const Gas exact = in_fan(3.1);
    const double ratios[] = {1.1, 0.9};
    for (int i = 0; i < 2; i++) {
        const State before = disturbed(exact, ratios[i], 0.5);
        State state = before;
        cr_assert(correct(in_fan(3), &state));
        const Gas gas = gas_from_state(state, air);
        cr_assert(state.q[DENSITY] == before.q[DENSITY] && state.q[ENERGY] == before.q[ENERGY]);
        cr_assert_float_eq(gas.pressure / exact.pressure, 1, 1e-7);
        // The turn is right to first order in the fan's 1.9°.
        cr_assert_float_eq(gas.velocity_y / exact.velocity_y, 1, 0.033);
    }
}

Test(expansion, little_false_heat_gives_little_turn) {
    const State before = disturbed(in_fan(3.1), 1 + 1e-6, 0.5);
    State state = before;
    cr_assert(correct(in_fan(3), &state));
    cr_assert_float_eq(state.q[MOMENTUM_Y] / before.q[MOMENTUM_Y], 1, 1e-4);
}

Test(expansion, gas_that_has_not_turned_keeps_its_direction) {
    State state = disturbed(in_fan(3.1), 1.1, 0);
    cr_assert(correct(in_fan(3), &state));
    cr_assert_eq(state.q[MOMENTUM_Y], 0);
}

Test(expansion, a_slight_expansion_takes_no_more_than_its_own_drop_from_an_entropy_layer) {
    const Gas exact = in_fan(3.001);
    State state = disturbed(exact, 1.1, 1);
    cr_assert(correct(in_fan(3), &state));
    cr_assert_float_eq(gas_from_state(state, air).pressure / 1.1, 2 * exact.pressure - 1, 1e-5);
}

Test(expansion, subsonic_gas_is_left_alone) {
    State slow = state_from_gas((Gas){1.3, 0.5, 0.1, 0.95}, air);
    cr_assert_not(correct((Gas){1.4, 0.4, 0, 1}, &slow));
}

// Half of its volume from each of two gases at one pressure, which then falls as the mixture grows.
Test(expansion, a_contact_keeps_its_pressure) {
    const double density = 0.99 * 0.5 * (1 + 4);
    const Supply supply = joined_supplies(supply_of_gas(air, (Gas){1, 3, 0, 1}, 0.5, density),
                                          supply_of_gas(air, (Gas){4, 3, 0, 1}, 2, density));
    State state = state_from_gas((Gas){density, 3, 0, pow(0.99, 1.4)}, air);
    cr_assert_not(correct_expansion(air, &supply, 0.01, &state));
}

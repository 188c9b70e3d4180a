// The ideal gas, and which states are admissible.
#include "checks.h"
#include "core/exact/riemann.h"
#include "core/problem.h"

static const Eos air = {1.4, 287.05287};

Test(eos, the_standard_atmosphere_has_its_density_and_sound_speed_at_sea_level) {
    const double density = 101325 / eos_pressure_over_density(air, 288.15);
    assert_near(density, 1.225, 1e-6);
    assert_near(gas_sound_speed((Gas){density, 0, 0, 101325}, air), 340.294, 5e-4);
}

Test(eos, conserved_and_primitive_variables_convert_both_ways) {
    const Eos eos = {1.5, 1};
    const State conserved = {{2, 6, -8, 35}}, primitive = {{2, 3, -4, 5}};
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        cr_assert_eq(state_from_gas((Gas){2, 3, -4, 5}, eos).q[k], conserved.q[k]);
        cr_assert_eq(primitive_values(conserved, EQUATIONS_EULER, eos).q[k], primitive.q[k]);
        cr_assert_eq(primitive_values(conserved, EQUATIONS_BURGERS, eos).q[k], conserved.q[k]);
    }
}

Test(eos, bounds_are_the_values_at_the_ends) {
    const Eos eos = {1.5, 3};
    const Interval range = interval_of(1, 2, USES_X),
                   energy = eos_internal_energy_bounds(eos, range),
                   ratio = eos_pressure_over_density_bounds(eos, range);
    cr_assert(energy.low == 2 && energy.high == 4 && ratio.low == 3 && ratio.high == 6);
}

static double exact_wall_pressure(Gas gas, double away) {
    Gas mirrored = gas;
    mirrored.velocity_x = -away;
    gas.velocity_x = away;
    return riemann_solve(mirrored, gas, air).star_pressure;
}

Test(eos, the_wall_pressure_is_exact_for_a_shock_and_positive_for_any_expansion) {
    const Gas gas = {1.4, 0, 0, 1};                             // its sound speed is 1
    assert_near(pressure_on_wall(gas, -1.25, air), 4.5, 1e-14); // a piston behind a Mach 2 shock
    assert_relative(pressure_on_wall(gas, -30, air), exact_wall_pressure(gas, -30), 1e-14);
    cr_assert_eq(pressure_on_wall(gas, 0, air), 1);
    assert_near(pressure_on_wall(gas, 1e-3, air), exact_wall_pressure(gas, 1e-3), 1e-6);
    cr_assert_gt(pressure_on_wall(gas, 100, air), 0);
}

Test(eos, an_admissible_gas_has_a_finite_and_positive_density_and_pressure) {
    static const State bad[] = {{{0, 0, 0, 1}},    {{-1, 0, 0, -1}},
                                {{1, 3, 4, 12.5}}, {{1, 3, 4, 12.5 + 2e-15}},
                                {{1, NAN, 0, 1}},  {{1, 0, 0, INFINITY}}};
    for (int i = 0; i < COUNT(bad); i++) {
        cr_assert_not(state_is_admissible(bad[i], EQUATIONS_EULER), "state %d", i);
    }
    cr_assert(state_is_admissible((State){{1, 3, 4, 12.5 + 1e-12}}, EQUATIONS_EULER));
    cr_assert(state_is_admissible((State){{-1}}, EQUATIONS_BURGERS));
    cr_assert_not(state_is_admissible(state_solid(), EQUATIONS_BURGERS));
}

Test(eos, the_signal_speed_is_the_largest_eigenvalue) {
    Problem problem = {.equations = EQUATIONS_EULER, .eos = air, .speed = {5, -6}};
    const State state = state_from_gas((Gas){1.4, -2, 3, 1}, air);
    assert_near(problem_signal_speed(&problem, state, AXIS_X), 3, 1e-14);
    assert_near(problem_signal_speed(&problem, state, AXIS_Y), 4, 1e-14);
    problem.equations = EQUATIONS_BURGERS;
    cr_assert_eq(problem_signal_speed(&problem, (State){{-7}}, AXIS_Y), 7);
    problem.equations = EQUATIONS_ADVECTION;
    cr_assert_eq(problem_signal_speed(&problem, (State){{-7}}, AXIS_Y), 6);
}

Test(eos, isentropic_changes_follow_the_power_law) {
    const Gas gas = {2, 0, 0, 3};
    const double gammas[] = {1.1, 1.4, 5.0 / 3, 3};
    for (int i = 0; i < 4; i++) {
        const Eos eos = {gammas[i]};
        assert_near(gas_isentropic_pressure(gas, eos, 0.5) / (3 * pow(0.25, gammas[i])), 1, 2e-7);
        assert_near(gas_entropy_rise(gas, (Gas){2.02, 0, 0, 3.06}, eos),
                    log(1.02) - gammas[i] * log(1.01), 1e-6);
    }
}

Test(eos, an_isentrope_holds_over_many_decades) {
    const Gas gas = {2, 0, 0, 3};
    const double gammas[] = {1.001, 1.4, 5.0 / 3, 2.5, 7};
    for (int i = 0; i < 5; i++) {
        const Eos eos = {gammas[i]};
        cr_assert_eq(gas_isentropic_pressure(gas, eos, 2), 3);
        for (int step = 0; step < 400; step++) {
            const double exponent = 0.05 * step - 9.99;
            assert_near(gas_isentropic_pressure(gas, eos, 2 * exp(exponent)) /
                            (3 * exp(gammas[i] * exponent)),
                        1, 1e-7 * fabs(exponent));
        }
    }
}

Test(eos, a_gas_is_slower_than_any_mach_number_above_its_own) {
    const Gas gas = {1.4, 3, -4, 4};
    cr_assert(gas_is_slower_than(gas, (Eos){1.4}, 2.501));
    cr_assert_not(gas_is_slower_than(gas, (Eos){1.4}, 2.499));
}

Test(eos, air_escapes_into_a_vacuum_at_five_times_its_sound_speed) {
    assert_near(eos_expansion_speed((Eos){1.4}, 340), 1700, 1e-10);
}

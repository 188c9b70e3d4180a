// Roe's linearisation, and Harten's numerical viscosity Q with its entropy fixes.
#include "schemes/viscosity.h"
#include "support/lines.h"

TestSuite(roe_waves, .init = require_this_cpu);

static RoeWaves waves_between(Average average, Conserved left, Conserved right) {
    static TestLine test;
    open_line(&test, nonlinear_law, 1, 1);
    test.options.average = average;
    RoeWaves waves;
    Conserved flux_sum;
    split_face_states(&test.line, (Span){0, 1}, &left, &right, &waves, &flux_sum);
    return waves;
}

// The jumps vary from face to face, so a stage of the pipelined loop that slipped would show.
Test(roe_waves, sum_to_the_jumps_of_the_state_and_of_the_flux) {
    enum { FACES = 7 };
    static TestLine test;
    RoeWaves waves[FACES + 1];
    Conserved flux[FACES + 1];
    open_line(&test, nonlinear_law, 1, 1);
    for (int j = 0; j <= FACES; j++) {
        test.cells[j] =
            conserved_of(1 + 0.6 * sin(j * j), sin(3 * j), cos(2 * j), 1 + 0.5 * cos(5 * j));
    }
    for (int faces = 1; faces <= FACES; faces++) {
        split_jumps(&test.line, test.cells, (Span){0, faces}, waves, flux);
        for (int j = 0; j < faces; j++) {
            Conserved speeds_times_strengths = waves[j].alpha;
            for (int k = 0; k < COMPONENTS; k++) {
                speeds_times_strengths.q[k] *= wave_speed(waves[j].basis, k);
            }
            EXPECT_STATE(flux[j + 1], physical_flux(nonlinear_law, test.cells[j + 1]), ROUNDING);
            EXPECT_STATE(combine(waves[j].basis, waves[j].alpha),
                         subtract(test.cells[j + 1], test.cells[j]), ROUNDING);
            EXPECT_STATE(combine(waves[j].basis, speeds_times_strengths),
                         subtract(flux[j + 1], flux[j]), ROUNDING);
        }
    }
}

static ViscosityRule rule_of(double lambda, SchemeOptions options) {
    return viscosity_rule(&(Line){.law = nonlinear_law, .lambda = lambda, .options = &options});
}

// Field 0 is nonlinear in both laws.
static Vector q_of(ViscosityRule rule, Basis basis, double nu) {
    return viscosity(rule, basis, 0, splat(nu));
}

static Basis some_basis(void) {
    return waves_between(AVERAGE_ROE, conserved_of(1, 0.2, 0, 1), conserved_of(2, 0.4, 0, 3)).basis;
}

Test(roe_waves, without_an_entropy_fix_the_flux_is_upwind) {
    const Conserved left = conserved_of(1, 3, 1, 1), right = conserved_of(2, 4, 0, 2);
    const Conserved f_left = physical_flux(nonlinear_law, left);
    const RoeWaves waves = waves_between(AVERAGE_ROE, left, right);
    const Conserved beta = upwind_viscosity(rule_of(0.125, (SchemeOptions){0}), waves);
    EXPECT_STATE(
        roe_flux(0.125, add(f_left, physical_flux(nonlinear_law, right)), waves.basis, beta),
        scale(0.125, f_left), ROUNDING);
}

Test(roe_waves, hartens_entropy_fix_is_a_parabola_within_twice_epsilon) {
    const SchemeOptions options = {.entropy_fix = 0.1, .entropy_width = ENTROPY_WIDTH_STEP};
    const ViscosityRule rule = rule_of(0.3, options);
    EXPECT_NEAR(q_of(rule, some_basis(), 0), 0.1);
    EXPECT_NEAR(q_of(rule, some_basis(), -0.1), 0.125);
    EXPECT_NEAR(q_of(rule, some_basis(), 0.2), 0.2);
    EXPECT_NEAR(q_of(rule, some_basis(), -0.7), 0.7);
    cr_expect_float_eq(courant_number_for_viscosity(&options, 0.125), 0.1, 1e-15);
    cr_expect_eq(courant_number_for_viscosity(&options, 0.7), 0.7);
    cr_expect_eq(courant_number_for_viscosity(&options, 0.05), 0);
}

Test(roe_waves, the_quadratic_viscosity_is_nu_squared_and_a_quarter) {
    EXPECT_NEAR(
        q_of(rule_of(0.3, (SchemeOptions){.viscosity = VISCOSITY_QUADRATIC}), some_basis(), -0.6),
        0.61);
}

Test(roe_waves, the_shifted_viscosity_is_q_of_nu_plus_gamma_times_alpha) {
    const SchemeOptions options[] = {{0},
                                     {.entropy_fix = 0.4},
                                     {.viscosity = VISCOSITY_QUADRATIC},
                                     {.entropy_fix = 0.4, .entropy_width = ENTROPY_WIDTH_STEP}};
    const Basis basis = some_basis();
    for (int i = 0; i < 4 * COMPONENTS; i++) {
        const ViscosityRule rule = rule_of(0.3, options[i % 4]);
        for (int tenths = -6; tenths <= 6; tenths++) {
            const Vector nu = splat(0.1 * tenths), gamma = splat(0.15), alpha = splat(-2);
            EXPECT_NEAR(shifted_viscosity(rule, basis, i / 4, nu, alpha, gamma * alpha),
                        (viscosity(rule, basis, i / 4, nu + gamma) * alpha)[0]);
        }
    }
}

#ifdef LAW_EULER

// The densities give the weights 1 and 2. The enthalpies are 6 and 3.875.
Test(roe_waves, averages_are_weighted_by_the_root_of_the_density) {
    const Conserved left = conserved_of(1, 1, 2, 1), right = conserved_of(4, -2, 0.5, 2);
    const Basis roe = waves_between(AVERAGE_ROE, left, right).basis;
    const double sound = sqrt(0.4 * (13.75 / 3 - 1));
    EXPECT_NEAR(roe.u, -1);
    EXPECT_NEAR(roe.v, 1);
    EXPECT_NEAR(roe.enthalpy, 13.75 / 3);
    EXPECT_NEAR(roe.sound, sound);
    EXPECT_NEAR(fastest_wave(roe), 1 + sound);
    const Basis arithmetic = waves_between(AVERAGE_ARITHMETIC, left, right).basis;
    EXPECT_NEAR(arithmetic.u, -0.5);
    EXPECT_NEAR(arithmetic.enthalpy, 4.9375);
}

// A Mach 2 shock into gas at rest with c = 1 has the density ratio 8/3 and the pressure ratio 4.5.
Test(roe_waves, a_shock_is_one_wave_at_the_rankine_hugoniot_speed) {
    const Conserved behind = conserved_of(1.4 * 8 / 3, 1.25, 0.3, 4.5),
                    ahead = conserved_of(1.4, 0, 0.3, 1);
    const RoeWaves right = waves_between(AVERAGE_ROE, behind, ahead);
    EXPECT_STATE(right.alpha, state_of(0, 0, 0, -1.4 * 5 / 3), ROUNDING);
    EXPECT_NEAR(wave_speed(right.basis, WAVE_RIGHT), 2);
    const RoeWaves left = waves_between(AVERAGE_ROE, mirror(ahead), mirror(behind));
    EXPECT_STATE(left.alpha, state_of(1.4 * 5 / 3, 0, 0, 0), ROUNDING);
    EXPECT_NEAR(wave_speed(left.basis, WAVE_LEFT), -2);
}

// The shear wave's strength is √(ρ_L ρ_R) Δv.
Test(roe_waves, a_contact_with_shear_has_no_sound_waves) {
    const RoeWaves waves =
        waves_between(AVERAGE_ROE, conserved_of(1, 0.5, 1, 2), conserved_of(4, 0.5, -0.5, 2));
    EXPECT_STATE(waves.alpha, state_of(0, 3, -3, 0), ROUNDING);
}

// docs/schemes.md: max(|ν|, 1.7ε·min(λ(max(|u|, |v|) + c), 1))
Test(roe_waves, the_local_entropy_fix_is_a_floor_in_the_nonlinear_fields) {
    const Basis basis = {.u = splat(0.5), .v = splat(-2), .sound = splat(1)};
    const SchemeOptions options = {.entropy_fix = 0.1}, linear = {.linear_fix = 0.2};
    EXPECT_NEAR(q_of(rule_of(0.2, options), basis, 0.05), 0.102);
    EXPECT_NEAR(q_of(rule_of(0.2, options), basis, -0.3), 0.3);
    EXPECT_NEAR(q_of(rule_of(0.5, options), basis, 0), 0.17);
    EXPECT_NEAR(viscosity(rule_of(0.2, options), basis, WAVE_CONTACT, splat(0.05)), 0.05);
    EXPECT_NEAR(viscosity(rule_of(0.2, linear), basis, WAVE_SHEAR, splat(0.05)), 0.204);
}

Test(roe_waves, the_shock_fix_gives_the_linear_fields_the_fastest_waves_viscosity) {
    const RoeWaves waves = {{.u = splat(-0.5), .sound = splat(1)}, state_of(1, 2, 3, 4)};
    EXPECT_STATE(with_shock_fix(rule_of(0.2, (SchemeOptions){0}), waves, 1, uniform_state(7)),
                 choose_state(mask_from_lanes(1), state_of(7, 0.6, 0.9, 7), uniform_state(7)),
                 ROUNDING);
}

Test(roe_waves, a_contact_counts_from_eight_to_ten_times_the_sound_waves) {
    const Conserved sound = state_of(0.25, 0, 5, -0.75);
    EXPECT_NEAR(contact_weight(sound, state_of(0, 8, 0, 0)), 0);
    EXPECT_NEAR(contact_weight(sound, state_of(0, -9, 0, 0)), 5.0 / 9);
    EXPECT_NEAR(contact_weight(sound, state_of(0, 11, 0, 0)), 1);
}

#else

// docs/schemes.md: for Burgers' equation the floor is min(4ε, ½)λΔu.
Test(roe_waves, the_local_entropy_fix_acts_on_expansions_alone) {
    const Basis expansion = waves_between(AVERAGE_ROE, uniform_state(-1), uniform_state(1)).basis;
    const Basis shock = waves_between(AVERAGE_ROE, uniform_state(1), uniform_state(-1)).basis;
    EXPECT_NEAR(q_of(rule_of(0.3, (SchemeOptions){.entropy_fix = 0.1}), expansion, 0), 0.24);
    EXPECT_NEAR(q_of(rule_of(0.3, (SchemeOptions){.entropy_fix = 0.5}), expansion, 0), 0.3);
    EXPECT_NEAR(q_of(rule_of(0.3, (SchemeOptions){.entropy_fix = 0.1}), shock, 0), 0);
}

#endif

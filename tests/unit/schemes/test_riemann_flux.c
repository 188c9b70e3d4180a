// The HLLC, HLL, Rusanov, Roe, Godunov and local Lax-Friedrichs fluxes.
#include "schemes/riemann_flux.h"
#include "support/lines.h"
#include "support/random.h"

TestSuite(riemann_flux, .init = require_this_cpu);

// The flux itself: λ is divided out again.
static Conserved flux_of_kind(Flux kind, Law law, Primitive left, Primitive right,
                              unsigned shock_lanes) {
    static TestLine test;
    open_line(&test, law, 0.25, 1);
    test.options.flux = kind;
    test.along_shock[1] = shock_lanes;
    const Vector sound[2] = {sound_speed(law, left, specific_volume(left)),
                             sound_speed(law, right, specific_volume(right))};
    Conserved flux;
    riemann_fluxes(&test.line, (Span){0, 1}, (FaceStates){&left, &right, sound}, &flux);
    return scale(4, flux);
}

static Conserved flux_between(Law law, Primitive left, Primitive right, unsigned shock_lanes) {
    return flux_of_kind(FLUX_HLLC, law, left, right, shock_lanes);
}

Test(riemann_flux, is_consistent) {
    for (int i = -4; i <= 4; i++) {
        const Primitive w = state_of(IS_GAS ? 1.4 : i, 0.5 * i, 0.3, 1);
        const Conserved u = to_conserved(nonlinear_law, w), flux = physical_flux(nonlinear_law, u);
        for (Flux kind = FLUX_HLLC; kind <= FLUX_ROE; kind++) {
            EXPECT_STATE(flux_of_kind(kind, nonlinear_law, w, w, 0), flux, ROUNDING);
        }
        EXPECT_STATE(local_lax_friedrichs(nonlinear_law, 1, u, u), flux, ROUNDING);
    }
}

#ifdef LAW_EULER

static Conserved hllc(Primitive left, Primitive right) {
    return flux_between(nonlinear_law, left, right, 0);
}

Test(riemann_flux, hllc_is_exact_on_contacts_and_shear_layers) {
    EXPECT_STATE(hllc(state_of(1.4, 0, 3, 2), state_of(0.1, 0, -1, 2)), state_of(0, 2, 0, 0), 0);
    EXPECT_STATE(hllc(state_of(2, 0.5, 3, 2), state_of(0.1, 0.5, -1, 2)),
                 state_of(1, 2.5, 3, 8.125), ROUNDING);
    EXPECT_STATE(hllc(state_of(0.1, -0.5, -1, 2), state_of(2, -0.5, 3, 2)),
                 state_of(-1, 2.5, -3, -8.125), ROUNDING);
}

// With c = 1 the outer waves have S = ∓2, so p* = p + ρ(S - u)(0 - u) = 1 + 1.4·3.
Test(riemann_flux, hllc_passes_only_the_star_pressure_through_a_wall) {
    const Conserved flux = hllc(state_of(1.4, 1, 0.3, 1), state_of(1.4, -1, 0.3, 1));
    EXPECT_NEAR(flux.q[NORMAL], 5.2);
    cr_expect(all(equal(flux.q[DENSITY], splat(0)) & equal(flux.q[TRANSVERSE], splat(0)) &
                  equal(flux.q[ENERGY], splat(0))));
}

Test(riemann_flux, no_bit_of_a_supersonic_flux_depends_on_the_downstream_state) {
    const Primitive w = state_of(1.4, 3.1, 0.3, 1), other = state_of(1.7, 2.9, -1, 1.3);
    EXPECT_STATE(hllc(w, other), hllc(w, w), 0);
    EXPECT_STATE(hllc(mirror(other), mirror(w)), hllc(mirror(w), mirror(w)), 0);
}

// Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, chapter 10: the flux is
// F + S(U* - U) of the state upwind of the contact, with Davis's estimates of S.
static Conserved toros_hllc(Gas left, Gas right) {
    const double c_left = sqrt(1.4 * left.pressure / left.density),
                 c_right = sqrt(1.4 * right.pressure / right.density);
    const double s_left = fmin(left.velocity_x - c_left, right.velocity_x - c_right);
    const double s_right = fmax(left.velocity_x + c_left, right.velocity_x + c_right);
    const double m_left = left.density * (s_left - left.velocity_x),
                 m_right = right.density * (s_right - right.velocity_x);
    const double s_star =
        (right.pressure - left.pressure + m_left * left.velocity_x - m_right * right.velocity_x) /
        (m_left - m_right);
    const Gas gas = s_star >= 0 ? left : right;
    const double s = s_star >= 0 ? s_left : s_right, m = s_star >= 0 ? m_left : m_right;
    const double rho = gas.density, u = gas.velocity_x, v = gas.velocity_y, p = gas.pressure;
    const double energy = p / 0.4 + rho * (u * u + v * v) / 2, rho_star = m / (s - s_star);
    const double energy_star = rho_star * (energy / rho + (s_star - u) * (s_star + p / m));
    const double weight = s_left < 0 && s_right > 0 ? s : 0;
    return state_of(rho * u + weight * (rho_star - rho),
                    rho * u * u + p + weight * (rho_star * s_star - rho * u),
                    rho * u * v + weight * (rho_star - rho) * v,
                    (energy + p) * u + weight * (energy_star - energy));
}

Test(riemann_flux, hllc_matches_toros_formulas) {
    Random random = random_from(1);
    for (int trial = 0; trial < 200; trial++) {
        Gas gas[2];
        Primitive w[2];
        for (int i = 0; i < 2; i++) {
            gas[i].density = random_between(&random, 0.3, 1);
            gas[i].velocity_x = random_between(&random, -2, 2);
            gas[i].velocity_y = random_between(&random, -1, 1);
            gas[i].pressure = random_between(&random, 0.1, 1);
            w[i] = state_of(gas[i].density, gas[i].velocity_x, gas[i].velocity_y, gas[i].pressure);
        }
        EXPECT_STATE(hllc(w[0], w[1]), toros_hllc(gas[0], gas[1]), ROUNDING);
    }
}

// The sound speeds are 1 and 2, so HLL gives the mean flux less 2ΔU/2.
Test(riemann_flux, the_shock_fix_takes_hll_in_the_marked_lanes_alone) {
    const Conserved flux =
        flux_between(nonlinear_law, state_of(1.4, 0, 1, 1), state_of(0.35, 0, -2, 1), 2);
    EXPECT_STATE(flux,
                 choose_state(mask_from_lanes(2), state_of(1.05, 1, 2.1, 0), state_of(0, 1, 0, 0)),
                 ROUNDING);
}

// The sound speeds are 1, so S = -0.5 and 1.5, and HLL gives (3F_L + F_R)/4 - 3ΔU/8.
Test(riemann_flux, hll_weights_the_upwind_state_more) {
    const Conserved flux =
        flux_between(nonlinear_law, state_of(1.4, 0.5, 0, 1), state_of(2.8, 0.5, 0, 2), ALL_LANES);
    EXPECT_STATE(flux, state_of(0.35, 1.425, 0, 1.29375), ROUNDING);
}

// For those states Rusanov's speed is 1.5, and gives (F_L + F_R)/2 - 3ΔU/4.
Test(riemann_flux, hll_and_rusanov_can_be_chosen) {
    const Primitive left = state_of(1.4, 0.5, 0, 1), right = state_of(2.8, 0.5, 0, 2);
    EXPECT_STATE(flux_of_kind(FLUX_HLL, nonlinear_law, left, right, 0),
                 state_of(0.35, 1.425, 0, 1.29375), ROUNDING);
    EXPECT_STATE(flux_of_kind(FLUX_RUSANOV, nonlinear_law, left, right, 0),
                 state_of(0, 1.5, 0, 0.75), ROUNDING);
}

// A Mach 2 shock that runs to the right into gas at rest leaves the face behind it.
Test(riemann_flux, roes_is_exact_on_a_shock) {
    const Primitive behind = state_of(1.4 * 8 / 3, 1.25, 0, 4.5), ahead = state_of(1.4, 0, 0, 1);
    EXPECT_STATE(flux_of_kind(FLUX_ROE, nonlinear_law, behind, ahead, 0),
                 physical_flux(nonlinear_law, to_conserved(nonlinear_law, behind)), ROUNDING);
}

Test(riemann_flux, local_lax_friedrichs_on_sods_states) {
    const double c = sqrt(1.4);
    EXPECT_STATE(local_lax_friedrichs(nonlinear_law, 2, conserved_of(1, 0, 0, 1),
                                      conserved_of(0.125, 0, 0, 0.1)),
                 state_of(0.875 * c, 1.1, 0, 2.25 * c), ROUNDING);
}

#else

static Vector godunov(Law law, double left, double right) {
    return flux_between(law, uniform_state(left), uniform_state(right), 0).q[0];
}

Test(riemann_flux, godunovs_is_that_of_the_exact_solution) {
    EXPECT_NEAR(godunov(nonlinear_law, 2, -1), 2);   // a shock to the right
    EXPECT_NEAR(godunov(nonlinear_law, 1, -3), 4.5); // and to the left
    EXPECT_NEAR(godunov(nonlinear_law, 1, 2), 0.5);  // a rarefaction to the right
    EXPECT_NEAR(godunov(nonlinear_law, -3, -2), 2);  // to the left
    EXPECT_NEAR(godunov(nonlinear_law, -1, 2), 0);   // and through the sonic point
    EXPECT_NEAR(godunov((Law){.speed = 2}, 3, 5), 6);
    EXPECT_NEAR(godunov((Law){.speed = -2}, 3, 5), -10);
}

Test(riemann_flux, local_lax_friedrichs_takes_the_faster_speed) {
    EXPECT_NEAR(local_lax_friedrichs(nonlinear_law, 2, uniform_state(1), uniform_state(-2)).q[0],
                8.5);
}

#endif

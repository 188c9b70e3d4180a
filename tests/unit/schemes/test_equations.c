// The conservation laws' fluxes, wave speeds and Jacobians.
#include "support/lines.h"

TestSuite(equations, .init = require_this_cpu);

// Central differences err by h², and by the rounding over h.
static const Real h = BY_PRECISION(0x1p-17, 0x1p-6);
static const double difference_error = BY_PRECISION(1e-9, 1e-3);

static Conserved direction(int k) {
    Conserved unit = uniform_state(0);
    unit.q[k] = splat(1);
    return unit;
}

static Conserved derivative(Conserved (*f)(Law, Conserved), Conserved at, Conserved along) {
    return scale(0.5 / h, subtract(f(nonlinear_law, add(at, scale(h, along))),
                                   f(nonlinear_law, subtract(at, scale(h, along)))));
}

Test(equations, the_jacobian_is_the_derivative_of_the_flux) {
    const Conserved u = conserved_of(2, 0.7, -0.4, 1.5);
    for (int k = 0; k < COMPONENTS; k++) {
        EXPECT_STATE(jacobian_times(nonlinear_law, u, direction(k)),
                     derivative(physical_flux, u, direction(k)), difference_error);
    }
}

// A(w) = (∂w/∂u)(∂f/∂u)(∂u/∂w)
Test(equations, the_primitive_jacobian_is_similar_to_the_conservative_one) {
    const Primitive w = state_of(2, 0.7, -0.4, 1.5);
    const Conserved u = to_conserved(nonlinear_law, w);
    for (int k = 0; k < COMPONENTS; k++) {
        const Conserved df =
            derivative(physical_flux, u, derivative(to_conserved, w, direction(k)));
        EXPECT_STATE(primitive_jacobian_times(nonlinear_law, w, specific_volume(w), direction(k)),
                     derivative(to_primitive, u, df), difference_error);
    }
}

#ifdef LAW_EULER

// ρ = 1.4 and p = 4 make c = 2.
Test(equations, a_gas_has_its_textbook_variables_flux_and_speeds) {
    const Law law = nonlinear_law;
    const Primitive w = state_of(1.4, -3, 1, 4);
    const Conserved u = state_of(1.4, -4.2, 1.4, 17);
    EXPECT_STATE(to_conserved(law, w), u, ROUNDING);
    EXPECT_STATE(to_primitive(law, u), w, ROUNDING);
    EXPECT_STATE(physical_flux(law, u), state_of(-4.2, 16.6, -4.2, -63), ROUNDING);
    EXPECT_STATE(mirror(u), state_of(1.4, 4.2, 1.4, 17), 0);
    EXPECT_NEAR(sound_speed(law, w, specific_volume(w)), 2);
    EXPECT_NEAR(signal_speed(law, u, NORMAL), 5);
    EXPECT_NEAR(signal_speed(law, u, TRANSVERSE), 3);
    cr_expect(all(is_faster_than(law, u, NORMAL, 4.99) & is_faster_than(law, u, NORMAL, 0.5) &
                  ~is_faster_than(law, u, NORMAL, 5.01)));
    EXPECT_NEAR(relative_change(law, w, state_of(0.14, -2, 9, 1)), 0.4);
}

Test(equations, the_area_source_is_the_same_in_both_sets_of_variables) {
    const Conserved u = conserved_of(2, 0.7, -0.4, 1.5);
    EXPECT_STATE(primitive_convective_flux(nonlinear_law, to_primitive(nonlinear_law, u)),
                 derivative(to_primitive, u, convective_flux(physical_flux(nonlinear_law, u), u)),
                 difference_error);
}

Test(equations, only_positive_density_and_pressure_are_admissible) {
    cr_expect(all(is_admissible(state_of(2, 6, 8, 25.001))));
    cr_expect_not(any(is_admissible(state_of(2, 6, 8, 25))));
    cr_expect_not(any(is_admissible(state_of(-1, 0, 0, -1))));
    cr_expect_not(any(is_admissible(state_of(1, NAN, 0, 1))));
    cr_expect(all(is_admissible_primitive(state_of(1, -1, -1, 1))));
    cr_expect_not(any(is_admissible_primitive(state_of(1, 1, 1, 0)) |
                      is_admissible_primitive(state_of(0, 1, 1, 1))));
}

static bool is_shock(double pressure_jump, double convergence) {
    return all(lies_in_shock(state_of(1, convergence, 0, 1 + pressure_jump), state_of(1, 0, 0, 1),
                             state_of(1, 0, 0, 1)));
}

Test(equations, a_shock_needs_a_pressure_jump_and_compression_above_round_off) {
    cr_expect(is_shock(0.21, 0.01));
    cr_expect_not(is_shock(0.19, 0.01) || is_shock(0.21, -0.01) ||
                  is_shock(0.21, BY_PRECISION(1e-15, 1e-7)));
}

#else

Test(equations, scalar_laws_have_their_textbook_flux_and_speed) {
    const Law advection = {.speed = -2};
    EXPECT_NEAR(physical_flux(nonlinear_law, uniform_state(-3)).q[0], 4.5);
    EXPECT_NEAR(signal_speed(nonlinear_law, uniform_state(-3), NORMAL), 3);
    EXPECT_NEAR(physical_flux(advection, uniform_state(3)).q[0], -6);
    EXPECT_NEAR(signal_speed(advection, uniform_state(3), NORMAL), 2);
    cr_expect(all(is_admissible(uniform_state(-3))));
    cr_expect_not(any(is_admissible(uniform_state(INFINITY)) | is_admissible(uniform_state(NAN))));
}

#endif

// The quadrature rules, on monomials.
#include "checks.h"
#include "core/initial/quadrature.h"

static const Patch unit_square = {{0.5, 0.5}, {1, 1}};

static State monomial(const void *context, const Point *point) {
    const int *powers = context;
    return (State){
        {pow(point->position[AXIS_X], powers[0]) * pow(point->position[AXIS_Y], powers[1])}};
}

static Integrand integrand_of(int powers[2]) {
    return (Integrand){.value = monomial,
                       .context = powers,
                       .equations = EQUATIONS_BURGERS,
                       .uses = USES_X | USES_Y};
}

Test(quadrature, gauss_is_exact_to_degree_7_along_each_axis) {
    const Patch patch = {{1, 1.5}, {2, 1}}; // [0, 2] × [1, 2]
    for (int m = 0; m <= 7; m++) {
        for (int n = 0; n <= 7; n++) {
            int powers[2] = {m, n};
            const Integrand integrand = integrand_of(powers);
            assert_relative(gauss_rule(&integrand, patch).mean.q[0],
                            pow(2, m) / (m + 1) * (pow(2, n + 1) - 1) / (n + 1), 2e-15);
        }
    }
}

// With n nodes the remainder is (n!)⁴ f⁽²ⁿ⁾/((2n + 1)((2n)!)³), which is 1/44100 for x⁸.
Test(quadrature, gauss_has_the_known_error_at_degree_8) {
    const Integrand integrand = integrand_of((int[]){8, 0});
    assert_near(gauss_rule(&integrand, unit_square).mean.q[0], 1.0 / 9 - 1.0 / 44100, 1e-16);
}

Test(quadrature, the_quarter_rule_is_the_midpoint_rule_on_four_quarters) {
    const Integrand integrand = integrand_of((int[]){2, 1});
    const Quadrature rule = quarter_rule(&integrand, unit_square);
    cr_assert_eq(rule.mean.q[0], 5.0 / 32);
    cr_assert_eq(rule.least.q[0], 1.0 / 64);
    cr_assert_eq(rule.greatest.q[0], 27.0 / 64);
}

static double radius(const void *source, const Point *point) {
    (void)source;
    return point->position[AXIS_Y];
}

Test(quadrature, a_weight_gives_the_weighted_mean) {
    Integrand integrand = integrand_of((int[]){0, 2});
    integrand.weight = &(Formula){radius};
    const Quadrature rule = gauss_rule(&integrand, (Patch){{0, 1.5}, {1, 3}});
    assert_near(rule.weight, 1.5, 1e-15);
    assert_near(rule.mean.q[0], 4.5, 1e-14); // ∫y³ over ∫y, on [0, 3]
}

Test(quadrature, a_constant_is_returned_exactly) {
    Integrand integrand = integrand_of((int[]){1, 0});
    integrand.weight = &(Formula){radius};
    for (int i = 1; i <= 50; i++) {
        cr_assert_eq(gauss_rule(&integrand, (Patch){{0.1 * i, 0.7}, {0, 0.3}}).mean.q[0], 0.1 * i);
    }
}

// Only the nodes left of x = 0.1 have a negative density. The mean would be admissible.
static State ramp(const void *context, const Point *point) {
    (void)context;
    return (State){{point->position[AXIS_X] - 0.1, 0, 0, 1}};
}

Test(quadrature, an_inadmissible_node_is_returned_in_place_of_the_mean) {
    const Integrand integrand = {.value = ramp, .equations = EQUATIONS_EULER, .uses = USES_X};
    const double first_node = 0.5 - 0.5 * sqrt(3.0 / 7 + 2.0 / 7 * sqrt(1.2));
    assert_near(gauss_rule(&integrand, unit_square).mean.q[DENSITY], first_node - 0.1, 1e-15);
}

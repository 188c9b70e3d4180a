// The exact Riemann solver, against Toro's table and the jump conditions.
#include "checks.h"
#include "core/exact/riemann.h"
#include "support/random.h"

static const Eos air = {1.4, 1};

// Tests 1 to 5 of Toro, "Riemann Solvers and Numerical Methods for Fluid Dynamics", chapter 4.
static const struct {
    Gas left, right;
    double pressure, velocity, left_density, right_density;
} toro[] = {
    {{1, 0, 0, 1}, {0.125, 0, 0, 0.1}, 0.30313, 0.92745, 0.42632, 0.26557},
    {{1, -2, 0, 0.4}, {1, 2, 0, 0.4}, 0.00189, 0, 0.02185, 0.02185},
    {{1, 0, 0, 1000}, {1, 0, 0, 0.01}, 460.894, 19.5975, 0.57506, 5.99924},
    {{1, 0, 0, 0.01}, {1, 0, 0, 100}, 46.0950, -6.19633, 5.99242, 0.57511},
    {{5.99924, 19.5975, 0, 460.894},
     {5.99242, -6.19633, 0, 46.0950},
     1691.64,
     8.68975,
     14.2823,
     31.0426},
};

static void assert_as_printed(double found, double printed) {
    assert_near(found, printed, 1e-5 * fmax(fabs(printed), 1));
}

Test(riemann, star_states_are_toros) {
    for (int i = 0; i < COUNT(toro); i++) {
        const Riemann riemann = riemann_solve(toro[i].left, toro[i].right, air);
        for (int way = -1; way <= 1; way += 2) {
            const Gas star = riemann_sample(&riemann, toro[i].velocity + way * 1e-3);
            assert_as_printed(star.pressure, toro[i].pressure);
            assert_as_printed(star.velocity_x, toro[i].velocity);
            assert_as_printed(star.density, way < 0 ? toro[i].left_density : toro[i].right_density);
        }
    }
}

// The wave runs into `ahead`, to the left if `way` is -1. Its speed follows from the mass balance.
static void check_shock(const Riemann *riemann, Gas ahead, Gas star, int way) {
    const double gamma = riemann->eos.gamma;
    const double speed = (star.density * star.velocity_x - ahead.density * ahead.velocity_x) /
                         (star.density - ahead.density);
    const double u = ahead.velocity_x - speed, v = star.velocity_x - speed;
    assert_relative(star.density * v * v + star.pressure, ahead.density * u * u + ahead.pressure,
                    1e-11);
    assert_relative(gamma / (gamma - 1) * star.pressure / star.density + v * v / 2,
                    gamma / (gamma - 1) * ahead.pressure / ahead.density + u * u / 2, 1e-11);
    cr_assert_eq(riemann_sample(riemann, speed + way * 1e-9).density, ahead.density);
    cr_assert_eq(riemann_sample(riemann, speed - way * 1e-9).density, star.density);
}

static void check_rarefaction(const Riemann *riemann, Gas ahead, Gas star, int way) {
    const double gamma = riemann->eos.gamma;
    const double sound = sqrt(gamma * ahead.pressure / ahead.density);
    const double head = ahead.velocity_x + way * sound,
                 tail = star.velocity_x + way * sqrt(gamma * star.pressure / star.density);
    for (int i = 0; i <= 8; i++) {
        const double speed = head + (tail - head) * i / 8;
        const Gas gas = riemann_sample(riemann, speed);
        const double c = sqrt(gamma * gas.pressure / gas.density);
        assert_near(gas.velocity_x + way * c, speed, 1e-12);
        assert_near(gas.velocity_x - way * 2 * c / (gamma - 1),
                    ahead.velocity_x - way * 2 * sound / (gamma - 1), 1e-12);
        assert_relative(gas.pressure / ahead.pressure, pow(gas.density / ahead.density, gamma),
                        1e-12);
    }
    cr_assert_eq(riemann_sample(riemann, head + way * 1e-9).density, ahead.density);
}

static Gas random_gas(Random *random) {
    Gas gas = {random_between(random, 0.1, 2)};
    gas.velocity_x = random_between(random, -1, 1);
    gas.velocity_y = random_between(random, -1, 1);
    gas.pressure = random_between(random, 0.5, 10);
    return gas;
}

Test(riemann, shocks_obey_rankine_hugoniot_and_fans_keep_their_invariants) {
    Random random = random_from(1);
    int shocks = 0, fans = 0;
    for (int trial = 0; trial < 200; trial++) {
        const Gas left = random_gas(&random), right = random_gas(&random);
        const Riemann riemann = riemann_solve(left, right, (Eos){trial % 2 ? 1.4 : 5.0 / 3, 1});
        for (int way = -1; way <= 1; way += 2) {
            const Gas ahead = way < 0 ? left : right;
            const Gas star = riemann_sample(&riemann, riemann.left_end + way * 1e-9);
            const bool is_shock = star.pressure > ahead.pressure;
            assert_relative(star.pressure, riemann.star_pressure, 1e-13);
            cr_assert_eq(star.velocity_x, riemann.left_end);
            cr_assert_eq(star.velocity_y, ahead.velocity_y);
            (is_shock ? check_shock : check_rarefaction)(&riemann, ahead, star, way);
            *(is_shock ? &shocks : &fans) += 1;
        }
    }
    cr_assert(shocks > 100 && fans > 100);
}

Test(riemann, gases_that_part_faster_than_their_escape_speed_leave_a_vacuum) {
    const double sound = sqrt(1.4 * 0.4);
    const Riemann riemann = riemann_solve((Gas){1, -4, 0, 0.4}, (Gas){1, 4, 0, 0.4}, air);
    cr_assert_eq(riemann.star_pressure, 0);
    assert_near(riemann.left_end, -4 + 5 * sound, 1e-14);
    assert_near(riemann.right_end, 4 - 5 * sound, 1e-14);
    for (int i = -60; i <= 60; i++) {
        const double speed = 0.1 * i;
        const double c = fmin(fmax((2 * sound + 0.4 * (fabs(speed) - 4)) / 2.4, 0), sound);
        const Gas gas = riemann_sample(&riemann, speed);
        assert_near(gas.density, pow(c / sound, 5), 1e-12);
        assert_near(gas.pressure, 0.4 * pow(c / sound, 7), 1e-12);
        assert_near(gas.velocity_x, copysign(fmin(fabs(speed) - c, 4), speed), 1e-12);
    }
}

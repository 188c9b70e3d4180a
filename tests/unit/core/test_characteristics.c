// The entropy solutions of scalar laws, against closed forms.
#include "checks.h"
#include "core/exact/characteristics.h"
#include "support/problems.h"

#define LINE "grid.nx=50; grid.xmin=-1; time.end=3; initial.state=a;"
#define ADVECTION LINE "problem.equations=advection;"
#define BURGERS LINE "problem.equations=burgers;"
#define PERIODIC_X "boundary.left=periodic; boundary.right=periodic;"
#define PERIODIC_PLANE                                                                             \
    PERIODIC_X "grid.ny=50; grid.ymin=-1; boundary.bottom=periodic; boundary.top=periodic;"

// Compares at 40 points, which avoid the round positions of the shocks.
static void assert_solution(const char *settings, double time,
                            double (*expected)(double x, double t)) {
    Input input;
    const Characteristics solution = characteristics_of(problem_from(&input, "%s", settings));
    for (int i = 0; i < 40; i++) {
        const Point point = {{-1 + (i + 0.4) / 20}, time};
        assert_near(characteristics_value(&solution, &point),
                    expected(point.position[AXIS_X], time), 1e-12);
    }
    input_free(&input);
}

Test(characteristics, advection_wraps_round_periodic_axes) {
    Input input;
    const Characteristics solution = characteristics_of(
        problem_from(&input, ADVECTION PERIODIC_PLANE
                     "problem.speed_x=2; problem.speed_y=-0.5; state.a.u=x + 10*y"));
    // The foot (-4.5, 1.75) is the image of (-0.5, -0.25).
    assert_near(characteristics_value(&solution, &(Point){{0.5, 0.5}, 2.5}), -3, 1e-14);
    input_free(&input);
}

static double inflow_from_the_left(double x, double t) {
    return x + 1 < t ? 2 + t - (x + 1) : sqrt(x + 1 - t);
}

static double inflow_from_the_right(double x, double t) {
    return inflow_from_the_left(-x, t);
}

static double held_edge(double x, double t) {
    return 1 + sqrt(fmax(x + 1 - t, 0));
}

Test(characteristics, advection_brings_in_the_boundary_values) {
    assert_solution(ADVECTION "state.a.u=sqrt(1 + x); state.in.u=2 + t; boundary.left=in", 0.5,
                    inflow_from_the_left);
    assert_solution(
        ADVECTION "state.a.u=sqrt(1 - x); state.in.u=2 + t; boundary.right=in; problem.speed_x=-1",
        0.5, inflow_from_the_right);
    assert_solution(ADVECTION "state.a.u=1 + sqrt(1 + x)", 0.5, held_edge);
}

static double shock(double x, double t) {
    return x < 0.5 * t ? 2 : -1;
}

static double entering_shock(double x, double t) {
    return x + 1 < 0.5 * t;
}

Test(characteristics, a_burgers_shock_moves_at_the_mean_of_its_states) {
    assert_solution(BURGERS "state.a.u=x < 0 ? 2 : -1", 0.8, shock);
    assert_solution(BURGERS "state.a.u=x < 0 ? 2 : -1", 0, shock);
    assert_solution(BURGERS "state.a.u=0; state.in.u=1; boundary.left=in", 1, entering_shock);
}

static double fan(double x, double t) {
    return fmax(-0.5, fmin(x / t, 1));
}

Test(characteristics, a_rising_jump_opens_into_a_fan) {
    assert_solution(BURGERS "state.a.u=x < 0 ? -0.5 : 1", 0.6, fan);
}

// The triangle keeps the pulse's area, 0.2.
static double triangle(double x, double t) {
    return x > -0.8 && x + 0.8 < sqrt(2 * 0.2 * t) ? (x + 0.8) / t : 0;
}

Test(characteristics, a_pulse_decays_to_a_triangle_once_its_fan_meets_its_shock) {
    assert_solution(BURGERS "state.a.u=x > -0.8 && x < -0.6 ? 1 : 0", 2, triangle);
}

// By symmetry the shock stands at x = ±1. From zero, Newton's method climbs to the first root of
// the concave function ξ + t sin πξ - |x|, which is the foot of the surviving characteristic.
static double sine_wave(double x, double t) {
    double foot = 0;
    for (int i = 0; i < 30; i++) {
        foot -= (foot + t * sin(M_PI * foot) - fabs(x)) / (1 + t * M_PI * cos(M_PI * foot));
    }
    return copysign(sin(M_PI * foot), x);
}

Test(characteristics, a_sine_wave_before_and_after_it_breaks) {
    static const double times[] = {0.15, 0.4, 3};
    for (int i = 0; i < COUNT(times); i++) {
        assert_solution(BURGERS PERIODIC_X "state.a.u=sin(pi*x)", times[i], sine_wave);
    }
}

Test(characteristics, burgers_in_2d_runs_along_the_diagonal) {
    Input input;
    const Characteristics solution = characteristics_of(
        problem_from(&input, BURGERS PERIODIC_PLANE "state.a.u=sin(pi*(x + y))"));
    for (int i = 0; i < 20; i++) {
        const double x = 0.1 * i - 0.97, y = 0.3;
        assert_near(characteristics_value(&solution, &(Point){{x, y}, 0.1}),
                    sine_wave(remainder(x + y, 2), 0.2), 1e-12);
    }
    input_free(&input);
}

Test(characteristics, speeds_beyond_the_sampled_bounds_are_found) {
    Input input;
    Characteristics solution = characteristics_of(problem_from(&input, BURGERS "state.a.u=x"));
    solution.least = -0.01;
    solution.greatest = 0.01;
    assert_near(characteristics_value(&solution, &(Point){{0.9}, 0.5}), 0.6, 1e-14);
    input_free(&input);
}

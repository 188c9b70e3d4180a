// Cell averages of formulas, against their integrals.
#include "checks.h"
#include "core/initial/box_sampling.h"
#include "core/initial/sampling.h"
#include "support/problems.h"

#define GAS "time.end=1; state.gas.density=1; state.gas.pressure=1; initial.state=gas;"
// The hot state has unit energy density, and the other almost none.
#define SPOT GAS "state.gas.pressure=1e-30; state.hot.density=1; state.hot.energy=1;"
#define PLANE "grid.nx=40; grid.ny=40;"

// The integral of the initial energy. Frees the input.
static double total_energy(Input *input) {
    const Problem *problem = &input->problem;
    Field field = initial_field(input);
    double sum = 0;
    for (int64_t row = 0; row < field.rows.end; row++) {
        for (int64_t column = 0; column < field.columns; column++) {
            CellArea area = {.mean = 1};
            Error error;
            cr_assert(
                !problem->has_area ||
                cell_area(problem, problem->area_axis == AXIS_X ? column : row, &area, &error));
            cr_assert_eq(field_value(&field, column, row, DENSITY), 1);
            sum += area.mean * field_value(&field, column, row, ENERGY);
        }
    }
    cr_assert_eq(input->warnings.count, 0);
    sum /= (double)box_cells(field_box(&field));
    field_free(&field);
    input_free(input);
    return sum;
}

Test(averages, a_jump_in_a_cell_mixes_the_conserved_variables_by_length) {
    Input input;
    const Sampler sampler = sampler_of(
        problem_from(&input, GAS "grid.nx=10; state.fast.density=3; state.fast.velocity_x=2;"
                                 "state.fast.pressure=4; initial.state=x < 0.43 ? fast : gas"),
        ROLE_INITIAL, 0);
    const State mean = cell_average(&sampler, 4, 0);
    assert_relative(mean.q[DENSITY], 0.3 * 3 + 0.7, 1e-7);
    assert_relative(mean.q[MOMENTUM_X], 0.3 * 6, 1e-7);
    assert_relative(mean.q[ENERGY], 0.3 * 16 + 0.7 * 2.5, 1e-7);
    cr_assert_eq(cell_average(&sampler, 3, 0).q[DENSITY], 3);
    input_free(&input);
}

Test(averages, a_jump_on_a_face_leaves_both_cells_pure) {
    Input input;
    const Sampler sampler =
        sampler_of(problem_from(&input, GAS "grid.nx=10; state.gas.density=x < 0.3 ? 0.7 : 0.1"),
                   ROLE_INITIAL, 0);
    cr_assert_eq(cell_average(&sampler, 2, 0).q[DENSITY], 0.7);
    cr_assert_eq(cell_average(&sampler, 3, 0).q[DENSITY], 0.1);
    input_free(&input);
}

Test(averages, a_disc_has_its_area_wherever_it_lies) {
    static const double radii[] = {0.01, 0.2, 0.7, 3.3}; // in cells
    static const double centres[][2] = {{20, 20}, {20.5, 20.5}, {20.31, 20.67}, {20.5, 20.08}};
    for (int r = 0; r < COUNT(radii); r++) {
        for (int c = 0; c < COUNT(centres); c++) {
            Input input;
            problem_from(
                &input, SPOT PLANE "initial.state=(x/dx - %g)^2 + (y/dy - %g)^2 < %g^2 ? hot : gas",
                centres[c][0], centres[c][1], radii[r]);
            assert_relative(total_energy(&input), M_PI * pow(radii[r] / 40, 2), 0.02);
        }
    }
}

Test(averages, edges_along_the_grid_are_resolved) {
    Input input;
    problem_from(&input, SPOT PLANE
                 "initial.state=x > 0.1234 && x < 0.1251 && y > 0.3 && y < 0.4321 ? hot : gas");
    assert_relative(total_energy(&input), 0.0017 * 0.1321, 1e-3);
    problem_from(&input, SPOT PLANE "initial.state=abs(x - 0.51) < 1e-5 ? hot : gas");
    assert_relative(total_energy(&input), 2e-5, 1e-3);
}

Test(averages, a_gaussian_has_its_integral_however_narrow) {
    static const double widths[] = {0.02, 0.3, 1, 5}; // in cells
    for (int i = 0; i < COUNT(widths); i++) {
        Input input;
        problem_from(&input,
                     SPOT "grid.nx=64; grid.ny=64; initial.state=hot;"
                          "state.hot.energy=1 + 1e6*exp(-((x - 0.507)^2 + (y - 0.49)^2)/(%g*dx)^2)",
                     widths[i]);
        assert_relative(total_energy(&input) - 1, 1e6 * M_PI * pow(widths[i] / 64, 2), 2e-3);
    }
}

Test(averages, a_ball_has_its_volume_in_1d_and_about_an_axis) {
    static const double radii[] = {0.3, 1, 2.5}; // in cells
    for (int i = 0; i < COUNT(radii); i++) {
        const double volume = 4 * M_PI / 3 * pow(radii[i] / 40, 3);
        Input input;
        problem_from(&input,
                     SPOT "grid.nx=40; problem.area=4*pi*x^2; initial.state=x < %g*dx ? hot : gas",
                     radii[i]);
        assert_relative(total_energy(&input), volume, 1e-6);
        problem_from(&input,
                     SPOT PLANE "problem.geometry=axisymmetric; initial.state=(x - 0.5)^2 + y^2 < "
                                "(%g*dx)^2 ? hot : gas",
                     radii[i]);
        assert_relative(total_energy(&input), volume, 0.01);
    }
}

Test(averages, a_scheme_with_trapezoidal_volumes_gets_the_true_total) {
    Input input;
    problem_from(
        &input,
        SPOT "grid.nx=40; problem.area=x^2; scheme.name=lxf; initial.state=x < 2.5*dx ? hot : gas");
    Field field = initial_field(&input);
    double total = 0; // with lengths in cells
    for (int i = 0; i < 40; i++) {
        total += 0.5 * (i * i + (i + 1) * (i + 1)) * field_value(&field, i, 0, ENERGY);
    }
    assert_relative(total, pow(2.5, 3) / 3, 1e-3);
    field_free(&field);
    input_free(&input);
}

Test(averages, about_an_axis_are_weighted_by_the_radius) {
    Input input;
    problem_from(&input, GAS "grid.nx=2; grid.ny=4; grid.ymax=4; problem.geometry=axisymmetric; "
                             "state.gas.density=1 + y");
    Field field = initial_field(&input);
    for (int row = 0; row < 4; row++) {
        const double centre = row + 0.5, centroid = centre + 1 / (12 * centre);
        assert_near(field_value(&field, 1, row, DENSITY), 1 + centroid, 1e-14);
    }
    field_free(&field);
    input_free(&input);
}

Test(averages, of_smooth_data_are_of_fourth_order) {
    Input input;
    problem_from(&input, GAS "grid.nx=90; grid.ny=70; state.gas.density=2 + sin(6*x)*cos(5*y)");
    Field field = initial_field(&input);
    const double damping = sin(3.0 / 90) / (3.0 / 90) * sin(2.5 / 70) / (2.5 / 70); // 1 - 4e-4
    for (int row = 0; row < 70; row++) {
        for (int column = 0; column < 90; column++) {
            const double wave = sin(6 * (column + 0.5) / 90) * cos(5 * (row + 0.5) / 70);
            assert_near(field_value(&field, column, row, DENSITY), 2 + damping * wave, 2e-7);
        }
    }
    field_free(&field);
    input_free(&input);
}

#define BLOB                                                                                       \
    GAS "grid.nx=150; grid.ny=150; grid.xmin=-1; grid.ymin=-1;"                                    \
        "state.gas.density=x^2 + y^2 < 0.1 ? 3 : 2 + cos(3*(x^2 + y^2));"

Test(averages, of_a_symmetric_formula_are_bitwise_symmetric) {
    Input input;
    problem_from(&input, BLOB);
    Field field = initial_field(&input);
    for (int row = 0; row < 150; row++) {
        for (int column = 0; column < 150; column++) {
            const double density = field_value(&field, column, row, DENSITY);
            cr_assert_eq(density, field_value(&field, column, 149 - row, DENSITY));
            cr_assert_eq(density, field_value(&field, row, column, DENSITY));
        }
    }
    field_free(&field);
    input_free(&input);
}

Test(averages, do_not_depend_on_the_box_that_is_sampled) {
    static const char *const samplings[] = {"average", "center"};
    const Box box = {{{70, 110}, {60, 80}}};
    for (int s = 0; s < COUNT(samplings); s++) {
        Input input;
        const Sampler sampler = sampler_of(
            problem_from(&input, BLOB "initial.sampling=%s", samplings[s]), ROLE_INITIAL, 0);
        State together[40 * 20], alone;
        sample_box(&sampler, &(Samples){box, together});
        for (int i = 0; i < COUNT(together); i++) {
            sample_box(&sampler, &(Samples){cell_box(70 + i % 40, 60 + i / 40), &alone});
            cr_assert_eq(alone.q[DENSITY], together[i].q[DENSITY]);
        }
        input_free(&input);
    }
}

// Subdivision would smooth the noise away, and take very long.
Test(averages, noise_is_sampled_and_not_resolved) {
    Input input;
    problem_from(
        &input, GAS
        "grid.nx=100; grid.ny=100; state.gas.density=1 + 0.1*mod(43758.5*sin(12.9*x + 78.2*y), 1)");
    Field field = initial_field(&input);
    double sum = 0, squares = 0;
    for (int i = 0; i < 10000; i++) {
        const double noise = field_value(&field, i % 100, i / 100, DENSITY) - 1.05;
        sum += noise;
        squares += noise * noise;
    }
    assert_near(sum / 10000, 0, 1e-3);
    cr_assert_gt(sqrt(squares / 10000 - pow(sum / 10000, 2)), 0.005);
    field_free(&field);
    input_free(&input);
}

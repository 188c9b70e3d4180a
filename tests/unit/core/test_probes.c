// What probes read: bilinear interpolation, at boundaries and beside solids.
#include "checks.h"
#include "core/initial/initial.h"
#include "core/probes.h"
#include "support/problems.h"

#define LINE                                                                                       \
    "grid.nx=10; time.end=1; state.gas.density=1 + x; state.gas.pressure=1; initial.state=gas;"    \
    "initial.sampling=center;"
#define PLANE LINE "grid.ny=10; state.gas.density=1 + x + 2*y;"

typedef struct {
    double density, velocity_x, velocity_y, pressure, tracer;
} Reading;

// Reads one probe in the initial data. The solids are taken from the field.
static Reading reading_at(const char *settings, double x, double y) {
    Input input;
    Stencil stencil;
    Error error;
    double terms[PROBE_CELLS * 5], values[5];
    const Problem *problem = problem_from(
        &input, "%s; problem.tracers=dye; probe.p.x=%.17g; probe.p.y=%.17g", settings, x, y);
    Solution solution = {.cells = initial_field(&input), .tracers = empty_field(problem, 1)};
    cr_assert_eq(probe_term_count(problem), COUNT(terms));
    cr_assert(initial_fill_tracers(problem, &solution, &error) &&
                  probes_locate(problem, &solution.cells, &stencil, &error),
              "%s", error.message);
    probes_gather(problem, &stencil, &solution, terms);
    probes_add_terms(problem, terms, values);
    field_free(&solution.cells);
    field_free(&solution.tracers);
    input_free(&input);
    return (Reading){values[0], values[1], values[2], values[3], values[4]};
}

Test(probes, are_exact_for_bilinear_primitive_variables) {
    const double x = 0.437, y = 0.291;
    const Reading reading =
        reading_at(PLANE "grid.ny=8; state.gas.velocity_x=x*y; state.gas.velocity_y=-y;"
                         "state.gas.pressure=3 - x; state.gas.tracer_dye=x/2",
                   x, y);
    assert_relative(reading.density, 1 + x + 2 * y, 1e-14);
    assert_relative(reading.velocity_x, x * y, 1e-14);
    assert_relative(reading.velocity_y, -y, 1e-14);
    assert_relative(reading.pressure, 3 - x, 1e-14);
    assert_relative(reading.tracer, x / 2, 1e-14);
    assert_relative(reading_at(LINE, x, 0).density, 1 + x, 1e-14);
}

Test(probes, on_a_boundary_read_the_last_cells) {
    assert_near(reading_at(PLANE, 1, 0.291).density, 1 + 0.95 + 2 * 0.291, 1e-14);
    assert_near(reading_at(PLANE, 0, 0).density, 1 + 0.05 + 2 * 0.05, 1e-14);
}

#define PERIODIC                                                                                   \
    PLANE "grid.ny=5; boundary.left=periodic; boundary.right=periodic; boundary.bottom=periodic;"  \
          "boundary.top=periodic"

Test(probes, interpolate_across_a_periodic_boundary) {
    assert_near(reading_at(PERIODIC, 0, 0).density, 2.5, 1e-14);
    assert_near(reading_at(PERIODIC, 1, 0.3).density, 2.1, 1e-14);
    assert_near(reading_at(PERIODIC, 0.025, 0.3).density, 1.6 + 0.75 * 0.05 + 0.25 * 0.95, 1e-14);
}

#define CORNER PLANE "solid.walls=steps; solid.where=x > 0.5 && y < 0.5"

Test(probes, leave_solid_cells_out) {
    assert_near(reading_at(CORNER, 0.5, 0.291).density, 1 + 0.45 + 2 * 0.291, 1e-14);
    assert_near(reading_at(CORNER, 0.5, 0.5).density, (2.35 + 2.55 + 2.65) / 3, 1e-14);
    // Less than a cell deep in the solid, it reads the nearest fluid cell.
    assert_near(reading_at(CORNER, 0.58, 0.23).density, 1 + 0.45 + 2 * 0.25, 1e-14);
}

Test(probes, do_not_see_through_a_plate_between_two_centres) {
    const char *plate = PLANE "solid.walls=steps; solid.where=abs(x - 0.5) < 0.01";
    assert_near(reading_at(plate, 0.49, 0.25).density, 1.95, 1e-14);
    assert_near(reading_at(plate, 0.51, 0.25).density, 2.05, 1e-14);
}

// The probe is midway between a whole cell at y = 0.55 and one that is 30% fluid, round y = 0.485.
Test(probes, weight_a_cut_cell_by_its_volume_fraction) {
    assert_near(reading_at(PLANE "solid.where=y < 0.47", 0.25, 0.5).density,
                (2.35 + 0.3 * 2.22) / 1.3, 1e-7);
}

Test(probes, outside_the_grid_or_deep_in_a_solid_are_refused) {
    static const char *const cases[][2] = {
        {"probe.p.x=1.001; probe.p.y=0.7", "outside the grid: x is 1.001"},
        {"probe.p.x=0.2; probe.p.y=-1e300", "outside the grid: y is -1e+300"},
        {"probe.p.x=0.7; probe.p.y=0.2", "at x = 0.7, y = 0.2, is deep in a solid"}};
    for (int i = 0; i < COUNT(cases); i++) {
        Input input;
        Stencil stencil;
        Error error;
        assert_refused(
            probes_locate(problem_from(&input, CORNER "; %s", cases[i][0]), NULL, &stencil, &error),
            error, cases[i][1]);
        input_free(&input);
    }
}

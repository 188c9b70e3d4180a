// The pressure force on staircase solids.
#include "checks.h"
#include "core/geometry/cut_search.h"
#include "core/geometry/wall.h"
#include "support/problems.h"

#define LINE                                                                                       \
    "grid.nx=20; time.end=1; state.gas.density=1.4; state.gas.pressure=1; initial.state=gas;"      \
    "initial.sampling=center;"
#define PLANE LINE "grid.ny=10; solid.walls=steps;"
// 0.4 wide and 0.3 high.
#define BLOCK PLANE "solid.where=x > 0.3 && x < 0.7 && y > 0.2 && y < 0.5;"

typedef struct {
    double force[2], length, mach; // the last of the first piece
    int64_t pieces;
} Load;

static Load load_of(const char *settings) {
    Input input;
    CutCells cuts = {0};
    Error error;
    const Problem *problem = problem_from(&input, "%s", settings);
    Field field = initial_field(&input);
    cuts.wall = wall_find(problem, &field, &cuts, &error);
    cr_assert_not_null(cuts.wall);
    Load load = {.mach = wall_gas(problem, &field, &cuts, cuts.wall->pieces).mach,
                 .pieces = cuts.wall->total};
    wall_force(problem, &field, &cuts, load.force);
    for (int64_t i = 0; i < load.pieces; i++) {
        load.length += cuts.wall->pieces[i].length;
    }
    cut_cells_free(&cuts);
    field_free(&field);
    input_free(&input);
    return load;
}

static void assert_force(const char *settings, double x, double y, double tolerance) {
    const Load load = load_of(settings);
    assert_near(load.force[AXIS_X], x, tolerance);
    assert_near(load.force[AXIS_Y], y, tolerance);
}

Test(wall, has_a_piece_for_each_face_between_solid_and_fluid) {
    const Load load = load_of(BLOCK);
    cr_assert_eq(load.pieces, 2 * (8 + 3));
    assert_near(load.length, 1.4, 1e-14);
}

Test(wall, a_uniform_pressure_gives_no_force_on_a_closed_body) {
    assert_force(PLANE "solid.where=(x - 0.43)^2 + 2*(y - 0.52)^2 < 0.1", 0, 0, 1e-15);
    assert_force(PLANE "solid.where=x < 0.2 && abs(y - 0.5) < 0.2; boundary.left=periodic; "
                       "boundary.right=periodic",
                 0, 0, 1e-15);
}

Test(wall, a_body_in_a_corner_is_pressed_into_it) {
    assert_force(PLANE "solid.where=x > 0.7 && y < 0.4", 0.4, -0.3, 1e-15);
}

// Each face takes the pressure half a cell away, so the block acts as if it were a cell longer.
Test(wall, a_pressure_gradient_gives_minus_the_gradient_times_the_volume) {
    assert_force(BLOCK "state.gas.pressure=5 + 2*x - 3*y", -2 * 0.45 * 0.3, 3 * 0.4 * 0.4, 1e-14);
}

// In an isothermal atmosphere the displaced weight is the width times the difference in pressure.
Test(wall, buoyancy_is_the_weight_of_the_displaced_gas) {
    assert_force(BLOCK
                 "problem.gravity_y=-1; state.gas.density=exp(-y); state.gas.pressure=exp(-y)",
                 0, 0.4 * (exp(-0.2) - exp(-0.5)), 1e-5);
}

Test(wall, about_an_axis_the_force_is_axial_and_acts_on_the_swept_area) {
    assert_force(PLANE "problem.geometry=axisymmetric; solid.where=x > 0.5 && y < 0.3", M_PI * 0.09,
                 0, 1e-15);
}

Test(wall, in_quasi_1d_flow_the_pressure_acts_on_the_cross_section) {
    assert_force(LINE "problem.area=1 + x^2; solid.where=x > 0.5", 1.25, 0, 1e-15);
}

// Gas at Mach 1.25 is stopped by a shock of Mach 2, whose pressure ratio is 4.5.
Test(wall, gas_that_runs_into_it_has_the_pressure_of_the_reflected_shock) {
    const Load load =
        load_of(PLANE "solid.where=x > 0.5; state.gas.velocity_x=1.25; state.gas.velocity_y=3");
    assert_near(load.force[AXIS_X], 4.5, 1e-13);
    assert_near(load.mach, 3.25, 1e-14);
}

Test(wall, gas_that_slows_linearly_to_rest_at_it_has_its_static_pressure) {
    assert_force(PLANE "solid.where=x > 0.5; state.gas.velocity_x=3*(0.5 - x)", 1, 0, 1e-14);
}

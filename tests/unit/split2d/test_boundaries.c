// The tables of the boundaries, and the ghost states that the sweeps make from them.

#include "support/flows.h"
#include "unit/core/checks.h"

static double ghost(const Flow *flow, Side side, int64_t line, int depth, int value) {
    return *ghost_values(&flow->solver.boundaries.tables[side], line, depth, value);
}

Test(boundary_tables, a_constant_state_fills_every_ghost_cell_and_sets_the_rate) {
    Flow *flow = flow_from(STILL_GAS PERIODIC_Y
                           "grid.nx=10; grid.ny=4; boundary.left=in; "
                           "boundary.right=y < 0.5 ? wall : outflow; state.in.density=2; "
                           "state.in.velocity_x=3; state.in.velocity_y=50; state.in.pressure=5");
    const Boundaries *boundaries = &flow->solver.boundaries;
    cr_assert_eq(boundaries->tables[SIDE_LEFT].kind, BOUNDARY_UNIFORM);
    cr_assert_null(boundaries->tables[SIDE_TOP].values);
    for (int line = -2; line < 6; line++) {
        for (int depth = 1; depth <= problem_needs(&flow->input.problem).halo; depth++) {
            cr_assert_eq(ghost(flow, SIDE_LEFT, line, depth, GHOST_KIND), CHOSEN_STATE);
            cr_assert_eq(ghost(flow, SIDE_LEFT, line, depth, GHOST_STATE + MOMENTUM_X), 6);
            assert_relative(ghost(flow, SIDE_LEFT, line, depth, GHOST_STATE + ENERGY),
                            5 / 0.4 + 9 + 2500, 1e-15);
            cr_assert_eq(ghost(flow, SIDE_RIGHT, line, depth, GHOST_KIND),
                         (line + 4) % 4 < 2 ? CHOSEN_WALL : CHOSEN_OUTFLOW);
        }
    }
    assert_relative(boundaries_rate(boundaries), (3 + sqrt(1.4 * 5 / 2)) / 0.1, 1e-12);
    flow_free(flow);
}

Test(boundary_tables, a_solution_is_taken_at_the_centres_of_the_ghost_cells) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=10; grid.ny=4; state.gas.density=2 + x + 3*y; "
                                     "boundary.left=gas; boundary.top=gas");
    cr_assert_eq(flow->solver.boundaries.tables[SIDE_LEFT].kind, BOUNDARY_SOLUTION);
    for (int depth = 1; depth <= 3; depth++) {
        assert_near(ghost(flow, SIDE_LEFT, 1, depth, GHOST_STATE),
                    2 - 0.1 * (depth - 0.5) + 3 * 0.375, 1e-14);
        assert_near(ghost(flow, SIDE_TOP, 7, depth, GHOST_STATE),
                    2 + 0.75 + 3 * (1 + 0.25 * (depth - 0.5)), 1e-14);
    }
    flow_free(flow);
}

Test(boundary_tables, in_1d_the_ghost_cells_of_a_solution_are_cell_averages) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=10; state.gas.density=1 + x^2; boundary.right=gas");
    assert_near(ghost(flow, SIDE_RIGHT, 0, 2, GHOST_STATE), 1 + 1.15 * 1.15 + 0.01 / 12, 1e-14);
    flow_free(flow);
}

Test(boundary_tables, each_sweep_gets_the_value_on_the_face_at_its_time) {
    const char *inlet = STILL_GAS "grid.nx=10; state.in.density=1 + t; state.in.pressure=1; "
                                  "boundary.left=in";
    const struct {
        const char *grid;
        Axis first_axis;
        double time;
    } cases[] = {{"", AXIS_X, 0.3}, {"grid.ny=70", AXIS_X, 0.2}, {"grid.ny=70", AXIS_Y, 0.4}};
    for (int i = 0; i < COUNT(cases); i++) {
        Flow *flow = flow_from("%s; %s", inlet, cases[i].grid);
        Boundaries *boundaries = &flow->solver.boundaries;
        const Field *cells = &flow->solver.solution.cells;
        cr_assert_eq(boundaries->tables[SIDE_LEFT].kind, BOUNDARY_ON_FACE);
        cr_assert_eq(boundary_point(boundaries, SIDE_LEFT, 0, 1, 0).position[AXIS_X], 0);
        cr_assert(boundaries_start_step(boundaries, cells, 0.2, &flow->error));
        cr_assert(
            boundaries_set_sweeps(boundaries, cells, 0.2, 0.4, cases[i].first_axis, &flow->error));
        assert_near(ghost(flow, SIDE_LEFT, cells->rows.end - 1, 1, GHOST_STATE), 1 + cases[i].time,
                    1e-13);
        flow_free(flow);
    }
}

Test(boundary_tables, only_the_lines_that_a_moving_jump_passes_are_marked_as_changed) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=100; grid.ny=4; state.in.density=2; "
                                     "state.in.pressure=1; boundary.top=x < 0.4 + t ? in : gas");
    Boundaries *boundaries = &flow->solver.boundaries;
    boundaries_accept(boundaries);
    cr_assert(boundaries_start_step(boundaries, &flow->solver.solution.cells, 0.2, &flow->error));
    for (int line = 0; line < 100; line++) {
        cr_assert_eq(boundaries->tables[SIDE_TOP].changed[line], line >= 40 && line < 60);
        cr_assert_eq(ghost(flow, SIDE_TOP, line, 1, GHOST_STATE), line < 60 ? 2 : 1);
    }
    flow_free(flow);
}

Test(boundary_tables, an_inadmissible_ghost_state_is_refused_unless_a_solid_covers_it) {
    const char *inlet = STILL_GAS "grid.nx=4; grid.ny=100; state.in.density=1; "
                                  "state.in.pressure=0.5 - y; boundary.left=in";
    Flow *flow = flow_try(ONE_THREAD, "%s", inlet);
    assert_refused(flow->has_started, flow->error, "y = 0.505");
    flow_free(flow);
    flow = flow_from("%s; solid.where=y > 0.5; solid.walls=steps", inlet);
    flow_steps(flow, 2);
    flow_free(flow);
}

Test(boundary_tables, a_state_that_turns_inadmissible_fails_the_run_when_it_does) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=10; state.in.density=1; "
                                     "state.in.pressure=t < 0.5 ? 1 : -1; boundary.left=in");
    while (flow_clock(flow).time < 1 && solver_step(&flow->solver, 1, &flow->error)) {
    }
    cr_assert_eq(flow->error.status, STATUS_FAILED);
    assert_contains(flow->error.message, "ghost cell");
    assert_near(flow_clock(flow).time, 0.5, 1e-15);
    flow_free(flow);
}

// Runs the unit square with a boundary, and a grid that goes on beyond it with `outside`.
static void assert_same_as_extended(const char *both, const char *boundary, const char *outside,
                                    int steps) {
    Flow *part = flow_from(STILL_GAS "initial.sampling=center; time.dt=0.002; %s; grid.nx=32; %s",
                           both, boundary),
         *whole = flow_from(STILL_GAS "initial.sampling=center; time.dt=0.002; %s; grid.nx=64; "
                                      "grid.xmin=-1; %s",
                            both, outside);
    flow_steps(part, steps);
    flow_steps(whole, steps);
    assert_part_of(&part->solver.solution.cells, &whole->solver.solution.cells, 32, 0);
    flow_free(part);
    flow_free(whole);
}

#define MIRRORED "state.gas.density=1 + abs(x); state.gas.velocity_x=-sign(x)*(1 + x*x); "

Test(ghost_states, a_wall_is_a_mirror) {
    const char *cases[] = {MIRRORED, MIRRORED "scheme.name=weno5", MIRRORED "scheme.name=mnt",
                           MIRRORED "grid.ny=11; state.gas.velocity_y=y + abs(x)"};
    for (int i = 0; i < COUNT(cases); i++) {
        assert_same_as_extended(cases[i], "boundary.left=wall", "", 20);
    }
}

Test(ghost_states, outflow_repeats_the_last_cell) {
    assert_same_as_extended("state.gas.density=1 + max(x, 1/64); state.gas.velocity_x=max(x, 1/64)",
                            "boundary.left=outflow", "", 1);
}

Test(ghost_states, a_constant_inflow_state_stands_in_the_ghost_cells) {
    assert_same_as_extended("state.in.density=2; state.in.velocity_x=0.5; state.in.pressure=3",
                            "boundary.left=in", "initial.state=x < 0 ? in : gas", 1);
}

Test(ghost_states, a_staircase_solid_is_a_wall_boundary) {
    const char *cases[] = {MIRRORED, MIRRORED "scheme.name=weno5", MIRRORED "scheme.name=mnt",
                           MIRRORED SINGLE "grid.ny=11; state.gas.velocity_y=y + x",
                           MIRRORED "grid.ny=11; state.gas.pressure=x + y < 0.4 ? 50 : 1"};
    for (int i = 0; i < COUNT(cases); i++) {
        assert_same_as_extended(cases[i], "boundary.left=wall",
                                "solid.where=x < 0; solid.walls=steps", 20);
    }
}

Test(ghost_states, a_gap_between_staircase_solids_is_a_grid_between_walls) {
    for (int cells = 1; cells <= 8; cells *= 2) {
        const char *gas = STILL_GAS MIRRORED "initial.sampling=center; scheme.name=weno5";
        Flow *part = flow_from("%s; " WALLS_X "grid.nx=%d; grid.xmax=%d/32", gas, cells, cells),
             *whole = flow_from("%s; grid.nx=64; grid.xmin=-1; solid.walls=steps; "
                                "solid.where=x < 0 || x > %d/32",
                                gas, cells);
        flow_steps(part, 10);
        flow_steps(whole, 10);
        assert_part_of(&part->solver.solution.cells, &whole->solver.solution.cells, 32, 0);
        cr_assert(state_is_solid(flow_state(whole, 31, 0)));
        flow_free(part);
        flow_free(whole);
    }
}

// A density wave in a stream with the velocity (2, 0.7).
#define WAVE_2D                                                                                    \
    STILL_GAS "time.end=0.3; state.gas.density=2 + sin(2*pi*(x/2 - t + y - 0.7*t)); "              \
              "state.gas.velocity_x=2; state.gas.velocity_y=0.7; initial.sampling=center; "

static double wave_2d(double x, double y, double t) {
    return 2 + sin(2 * M_PI * (x / 2 - t + y - 0.7 * t));
}

static double wave_1d(double x, double y, double t) {
    (void)y;
    return 2 + sin(2 * M_PI * (2 * x - t));
}

static double order_of(const char *settings, int cells, ExactDensity *exact) {
    double errors[2];
    for (int i = 0; i < 2; i++) {
        Flow *flow = flow_from("%s; constants.n=%d", settings, cells << i);
        flow_finish(flow);
        errors[i] = flow_density_error(flow, exact);
        flow_free(flow);
    }
    return log2(errors[0] / errors[1]);
}

Test(ghost_states, a_solution_on_all_boundaries_is_second_order) {
    cr_assert_gt(order_of(WAVE_2D "grid.nx=n; grid.ny=n; boundary.left=gas; boundary.right=gas; "
                                  "boundary.bottom=gas; boundary.top=gas",
                          32, wave_2d),
                 1.8);
}

Test(ghost_states, a_value_on_the_face_that_varies_along_it_is_second_order) {
    cr_assert_gt(order_of(WAVE_2D PERIODIC_Y
                          "grid.nx=n; grid.ny=n; boundary.left=in; "
                          "boundary.right=gas; state.in.density=2 + sin(2*pi*(y - 1.7*t)); "
                          "state.in.velocity_x=2; state.in.velocity_y=0.7; state.in.pressure=1",
                          32, wave_2d),
                 1.8);
}

Test(ghost_states, a_subsonic_inlet_and_outlet_from_the_inside_values_are_second_order) {
    cr_assert_gt(order_of(STILL_GAS
                          "grid.nx=n; time.end=0.6; initial.sampling=center; "
                          "state.gas.density=2 + sin(4*pi*x); state.gas.velocity_x=0.5; "
                          "state.in.density=2 - sin(2*pi*t); state.in.velocity_x=0.5; "
                          "state.in.pressure=inside_pressure; state.out.density=inside_density; "
                          "state.out.velocity_x=inside_velocity_x; state.out.pressure=1; "
                          "boundary.left=in; boundary.right=out",
                          200, wave_1d),
                 1.8);
}

// The band of cut cells: its mesh against geometry, and its steps against the conservation laws.
#include <criterion/criterion.h>

#include "split2d/monitor/totals.h"
#include "split2d/walls/filling.h"
#include "split2d/walls/mixing.h"
#include "split2d/walls/slopes.h"
#include "support/flows.h"

#define BOX STILL_GAS "grid.nx=24; grid.ny=20; initial.sampling=center;"
#define DISC "solid.where=(x - 0.47)^2 + (y - 0.52)^2 < 0.05;"
#define PLATE_AND_GAP                                                                              \
    "solid.where=abs(y - 0.3*x - 0.6) < 0.01*dy && x > 0.2 || y < 0.4 && abs(x - 0.5) < 0.2 && "   \
    "abs(y - 0.2*x - 0.1) > 0.05*dy;"
#define AXIAL "problem.geometry=axisymmetric;"

static const Mesh *mesh_of(const Flow *flow) {
    return &band_of(&flow->solver.physics)->mesh;
}

// About an axis the faces leave over the volume's area in the plane, along the radius.
static void assert_closed(const char *settings) {
    Flow *flow = flow_from(BOX "%s", settings);
    const Mesh *mesh = mesh_of(flow);
    for (const Volume *volume = mesh->volumes.items;
         volume < mesh->volumes.items + mesh->band_volumes; volume++) {
        double outwards[2] = {0, -volume->size * volume->per_radius};
        for (int i = volume->links.first; i < volume->links.end; i++) {
            const Face *face = &mesh->faces.items[mesh->links.items[i].face];
            outwards[face->axis] += (1 - 2 * mesh->links.items[i].side) * face->area;
        }
        for (int i = volume->walls.first; i < volume->walls.end; i++) {
            outwards[AXIS_X] -= mesh->walls.items[i].area[AXIS_X];
            outwards[AXIS_Y] -= mesh->walls.items[i].area[AXIS_Y];
        }
        cr_assert_lt(fabs(outwards[AXIS_X]) + fabs(outwards[AXIS_Y]), 1e-13);
    }
    flow_free(flow);
}

Test(band_mesh, every_volume_is_closed) {
    assert_closed(DISC);
    assert_closed(PLATE_AND_GAP PERIODIC_X PERIODIC_Y);
    assert_closed(PLATE_AND_GAP AXIAL);
}

Test(band_mesh, along_a_straight_wall_the_polygons_below_half_a_cell_merge) {
    Flow *flow = flow_from(BOX WALLS_X "solid.where=y < 0.23 + 0.37*x");
    const Mesh *mesh = mesh_of(flow);
    for (const Volume *volume = mesh->volumes.items;
         volume < mesh->volumes.items + mesh->band_volumes; volume++) {
        int large = 0;
        for (int i = volume->members.first; i < volume->members.end; i++) {
            large += mesh->members.items[i].share * volume->size >= 0.5;
        }
        cr_assert_eq(large, 1);
    }
    flow_free(flow);
}

Test(band_slopes, are_exact_for_linear_data) {
    Flow *flow = flow_from(BOX DISC "grid.nx=96; grid.ny=80; state.gas.density=2 + 0.96*x - 0.4*y");
    const Stage stage = stage_at(&flow->solver.physics, LEVEL_START, NULL);
    for (int i = 0; i < mesh_of(flow)->band_volumes; i++) {
        find_profile(&stage, i);
        cr_assert_float_eq(stage.band->profiles[i].slopes[AXIS_X].q[DENSITY], 0.01, 1e-13);
        cr_assert_float_eq(stage.band->profiles[i].slopes[AXIS_Y].q[DENSITY], -0.005, 1e-13);
    }
    flow_free(flow);
}

Test(band, gas_at_rest_stays_bitwise_so) {
    Flow *flow = flow_from(BOX PLATE_AND_GAP WALLS_X WALLS_Y "state.gas.pressure=0.7");
    const State before = flow_state(flow, 0, 0);
    flow_steps(flow, 10);
    for (int i = 0; i < 24 * 20; i++) {
        const State state = flow_state(flow, i % 24, i / 24);
        cr_assert(state_is_solid(state) || (state.q[MOMENTUM_X] == 0 && state.q[MOMENTUM_Y] == 0 &&
                                            state.q[ENERGY] == before.q[ENERGY]));
    }
    flow_free(flow);
}

Test(band, a_dyed_stream_along_a_wall_stays_uniform) {
    Flow *flow = flow_from(BOX "solid.where=y < 0.2 + 0.4*x; state.gas.velocity_x=0.5;"
                               "state.gas.velocity_y=0.2; boundary.left=gas; problem.tracers=a;"
                               "state.gas.tracer_a=t > 0");
    flow_steps(flow, 30);
    for (int column = 0; column < 24; column++) {
        cr_assert_float_eq(flow_gas(flow, column, 12).pressure, 1, 1e-13);
    }
    cr_assert_gt(field_value(&flow->solver.solution.tracers, 0, 4, 0), 0.99);
    flow_free(flow);
}

static void assert_conserves(const char *settings, bool keeps_energy, double rounding) {
    Flow *flow = flow_from(BOX WALLS_X WALLS_Y
                           "problem.tracers=a; state.gas.tracer_a=x < y;"
                           "state.gas.pressure=x + y < 0.7 ? 1e4 : 1; state.gas.velocity_y=-5; %s",
                           settings);
    const Diagnostics before = solver_diagnostics(&flow->solver);
    flow_steps(flow, 60);
    const Diagnostics after = solver_diagnostics(&flow->solver);
    cr_assert_float_eq(after.totals[DENSITY] / before.totals[DENSITY], 1, rounding);
    cr_assert_float_eq(after.tracers[0] / before.tracers[0], 1, rounding);
    cr_assert(!keeps_energy || fabs(after.totals[ENERGY] / before.totals[ENERGY] - 1) < rounding);
    cr_assert(after.least_density > 0 && after.least_pressure > 0);
    for (int i = 0; i < 24 * 20; i++) {
        cr_assert_leq(fabs(field_value(&flow->solver.solution.tracers, i % 24, i / 24, 0) - 0.5),
                      0.5 + rounding);
    }
    flow_free(flow);
}

Test(band, a_blast_keeps_its_totals_and_bounds) {
    assert_conserves(DISC, true, 1e-13);
    assert_conserves(PLATE_AND_GAP AXIAL, true, 1e-13);
    assert_conserves(PLATE_AND_GAP "scheme.name=lxf", true, 1e-13);
    assert_conserves(DISC SINGLE, true, 1e-5);
    assert_conserves(DISC "problem.gravity_y=-1; state.gas.pressure=1e-5", false, 1e-13);
}

Test(band, very_cold_gas_warns_that_gravity_is_not_conservative) {
    Flow *flow = flow_from(BOX DISC "problem.gravity_y=-1; state.gas.pressure=1e-6");
    flow_steps(flow, 20);
    cr_assert_eq(flow_warnings(flow, WARNING_nonconservative_gravity), 1);
    flow_free(flow);
}

Test(band_mixing, averages_a_failed_volume_with_its_four_neighbours) {
    Flow *flow = flow_from(BOX DISC "problem.tracers=a");
    const Stage stage = stage_at(&flow->solver.physics, LEVEL_START, NULL);
    const Mesh *mesh = mesh_of(flow);
    int volume = 0;
    while (!mesh->volumes.items[volume].is_regular) {
        volume++;
    }
    const int beside = mesh->neighbours.items[mesh->volumes.items[volume].neighbours.first].volume;
    State *fractions = stage.to->fractions[0];
    stage.to->conserved[volume].q[DENSITY] = -1;
    cr_assert(mix_with_neighbours(&stage, volume));
    cr_assert_float_eq(stage.to->conserved[beside].q[DENSITY], 0.6, 1e-15);
    fractions[volume].q[0] = 1.2;
    pass_on_excess(&stage, volume, 0, 1);
    cr_assert_eq(fractions[volume].q[0], 1);
    cr_assert_float_eq(fractions[beside].q[0], 0.05, 1e-15);
    flow_free(flow);
}

Test(band_mixing, stops_the_gas_in_a_pocket_that_has_no_neighbour) {
    Flow *flow = flow_from(BOX "solid.where=x + abs(y - 0.52) > 0.01");
    const Stage stage = stage_at(&flow->solver.physics, LEVEL_START, NULL);
    cr_assert_eq(mesh_of(flow)->band_volumes, 1);
    stage.to->conserved[0] = (State){{2, 3, 4, 5}};
    cr_assert(mix_with_neighbours(&stage, 0));
    cr_assert_arr_eq(stage.to->conserved[0].q, ((double[]){2, 0, 0, 5}), sizeof(State));
    flow_free(flow);
}

Test(band_filling, a_parted_cell_without_a_formula_takes_the_gas_on_each_side) {
    Flow *flow =
        flow_from(BOX "solid.where=abs(y - 0.52) < 0.001; state.gas.density=y > 0.52 ? 3 : 1");
    Solution *solution = &flow->solver.solution;
    solution->origin = ORIGIN_FILE;
    solution->cuts.gas.parted_values = 0;
    cr_assert(fill_polygons(&flow->solver.physics, &flow->error));
    const CutCell *cut = cut_cell_at(&solution->cuts, (int64_t[]){7, 10});
    cr_assert_eq(parted_gas(&solution->cuts, &flow->input.problem, cut, 0)[DENSITY], 1);
    cr_assert_eq(parted_gas(&solution->cuts, &flow->input.problem, cut, 1)[DENSITY], 3);
    cr_assert_float_eq(flow_state(flow, 7, 10).q[DENSITY], (0.38 + 3 * 0.58) / 0.96, 1e-13);
    flow_free(flow);
}

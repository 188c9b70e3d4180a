// The polygons of one cell, against plane geometry. The cell is (1, 1) of a grid of unit cells.
#include "checks.h"
#include "core/geometry/cell_shape.h"
#include "core/initial/fluid_average.h"
#include "support/problems.h"

#define CELLS                                                                                      \
    "grid.nx=3; grid.ny=3; grid.xmin=-1; grid.xmax=2; grid.ymin=-1; grid.ymax=2; time.end=1;"      \
    "state.gas.density=1; state.gas.pressure=1; initial.state=gas;"

static const int64_t middle[2] = {1, 1};

static CellShape shape_of(const char *solid) {
    Input input;
    CellShape shape;
    const Problem *problem = problem_from(&input, CELLS "solid.where=%s", solid);
    find_cell_shape(problem, middle, &shape);
    cr_assert_eq(cell_has_fluid(problem, middle), shape.part_count > 0);
    input_free(&input);
    return shape;
}

// Its parts must be closed, too.
static void assert_areas(const char *solid, int count, const double *areas, double tolerance) {
    const CellShape shape = shape_of(solid);
    cr_assert_eq(shape.part_count, count, "%s has %d parts", solid, shape.part_count);
    for (int i = 0; i < count; i++) {
        double round_trip[2] = {0, 0};
        for (int64_t j = shape.parts[i].edges.first; j < shape.parts[i].edges.end; j++) {
            round_trip[AXIS_X] += chord_step(&shape.edges[j].chord, AXIS_X);
            round_trip[AXIS_Y] += chord_step(&shape.edges[j].chord, AXIS_Y);
        }
        assert_near(fabs(round_trip[AXIS_X]) + fabs(round_trip[AXIS_Y]), 0, 1e-15);
        assert_near(shape.parts[i].area, areas[i], tolerance);
    }
}

Test(cell_shape, a_straight_wall_leaves_a_triangle_with_its_centroid) {
    const CellShape shape = shape_of("x/0.6 + y/0.3 > 1");
    cr_assert_eq(range_length(shape.parts->edges), 3);
    assert_near(shape.parts->area, 0.09, 1e-15);
    assert_near(shape.parts->centroid[AXIS_X], 0.2, 1e-15);
    assert_near(shape.parts->centroid[AXIS_Y], 0.1, 1e-15);
}

// The tip is at (0.2, 0.3), and its flanks have slopes of ±0.1.
Test(tips, a_sharp_one_parts_its_cell_along_the_axis_that_it_points_along) {
    const double below = 0.3 - 0.032, above = 0.7 - 0.032;
    assert_areas("abs(y - 0.3) < 0.1*(x - 0.2)", 2, (double[]){above, below}, 1e-7);
    assert_areas("abs(y - 0.3) < 0.1*(0.8 - x)", 2, (double[]){below, above}, 1e-7);
    assert_areas("abs(x - 0.3) < 0.1*(y - 0.2)", 2, (double[]){below, above}, 1e-7);
    const CellShape shape = shape_of("abs(y - 0.3) < 0.1*(x - 0.2)");
    const CellEdge *between = &shape.edges[shape.parts->edges.end - 1];
    cr_assert_eq(between->side, BETWEEN_PARTS);
    cr_assert_eq(chord_step(&between->chord, AXIS_Y), 0);
    assert_near(chord_length(&between->chord), 0.2, 1e-7);
}

Test(tips, a_blunt_one_and_a_groove_do_not) {
    assert_areas("abs(y - 0.5) < 0.5*(x - 0.2)", 1, (double[]){1 - 0.32}, 1e-7);
    assert_areas("abs(y - 0.3) > 0.1*(x - 0.2)", 1, (double[]){0.064}, 1e-7);
}

Test(cell_shape, walls_on_faces_leave_it_whole_or_solid) {
    cr_assert(shape_of("x < 0 || y > 1").is_whole);
    cr_assert_eq(shape_of("x > 0 && y < 1").part_count, 0);
}

Test(cell_shape, a_thin_plate_parts_it) {
    assert_areas("abs(y - 0.3 - 0.2*x) < 0.001", 2, (double[]){0.399, 0.599}, 1e-14);
}

Test(cell_shape, corners_and_tips_stay_sharp) {
    assert_areas("x > 0.4 && y < 0.7", 1, (double[]){1 - 0.6 * 0.7}, 1e-9);
    assert_areas("abs(y - 0.5) < 0.02*(0.8 - x)", 2, (double[]){0.5 - 0.0064, 0.5 - 0.0064}, 1e-9);
    assert_areas("abs(y - 0.5) > 0.1*(0.8 - x)", 1, (double[]){0.064}, 1e-9);
}

Test(cell_shape, the_blunt_end_of_a_plate_keeps_both_corners) {
    assert_areas("abs(y - 0.5) < 0.05 && x < 0.7", 1, (double[]){0.93}, 1e-9);
}

// The ring's mean radius is 5, and the cell holds an arc of 2·asin(0.1).
Test(cell_shape, a_curved_gap_stays_open_and_a_curved_sheet_closed) {
    const char *gap = "abs(sqrt((x - 0.5)^2 + (y + 4.5)^2) - 5) > 0.002";
    assert_areas(gap, 1, (double[]){0.004 * 10 * asin(0.1)}, 2e-5);
    cr_assert_eq(shape_of("abs(sqrt((x - 0.5)^2 + (y + 4.5)^2) - 5) < 0.002").part_count, 2);
}

// A regular polygon of 16 sides has 97.4% of its circle's area.
Test(cell_shape, a_speck_is_a_hole) {
    assert_areas("(x - 0.3)^2 + (y - 0.6)^2 < 0.01", 1, (double[]){1 - 0.974 * M_PI * 0.01}, 1e-4);
}

Test(cell_shape, the_solids_angle_tells_corners_from_walls_and_plates) {
    const char *solids[] = {"y < 0.5 + 0.3*(x - 0.5)", "x < 0.5 && y < 0.5", "abs(y - 0.5) < 0.03"};
    const double angles[] = {180, 90, 360};
    for (int i = 0; i < 3; i++) {
        Input input;
        const Problem *problem = problem_from(&input, CELLS "solid.where=%s", solids[i]);
        assert_near(solid_angle_at(problem, middle, (double[]){0.5, 0.5}), angles[i], 4);
        input_free(&input);
    }
}

static double mean_density(const char *settings) {
    Input input;
    State mean;
    const Sampler sampler = sampler_of(problem_from(&input, CELLS "%s", settings), ROLE_INITIAL, 0);
    cr_assert(fluid_average(&sampler, middle, &mean));
    input_free(&input);
    return mean.q[DENSITY];
}

Test(fluid_average, counts_the_fluid_alone) {
    assert_near(mean_density("solid.where=x + y > 1; state.gas.density=9 + x - 2*y"), 9 - 1.0 / 3,
                1e-14);
    assert_near(
        mean_density("solid.where=x > 0.5; state.gas.density=x > 0.5 ? -1 : y < 0.25 ? 5 : 1"), 2,
        1e-14);
    assert_near(mean_density("solid.where=abs(y - 0.3) < 0.01; state.gas.density=y > 0.3 ? 8 : 1"),
                (0.29 + 8 * 0.69) / 0.98, 1e-14);
}

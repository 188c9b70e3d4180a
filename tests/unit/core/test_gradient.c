// Gradients of the fluid's values, beside every kind of wall.
#include "checks.h"
#include "core/geometry/gradient.h"
#include "support/flows.h"

#define PLANE STILL_GAS "grid.nx=24; grid.ny=15; "

static Gradient gradient_at(const Flow *flow, int64_t column, int64_t row) {
    const Solution *solution = &flow->solver.solution;
    return cell_gradient(&flow->input.problem, &solution->cells, &solution->cuts,
                         (int64_t[]){column, row});
}

// Each cell and each part gets the density 5 + x + 2y at its centroid, and 3 more above y = `jump`.
static void make_linear(const Flow *flow, double jump) {
    const Problem *problem = &flow->input.problem;
    const Solution *solution = &flow->solver.solution;
    for (int64_t i = 0; i < box_cells(grid_box(&problem->grid)); i++) {
        const int64_t cell[2] = {i % 24, i / 24};
        const CutCell *cut = cut_cell_at(&solution->cuts, cell);
        for (int64_t part = 0; !field_is_solid_at(&solution->cells, cell) &&
                               part < (cut ? range_length(cut->parts) : 1);
             part++) {
            const double *centroid =
                cut ? solution->cuts.parts.items[cut->parts.first + part].centroid
                    : (double[]){0.5, 0.5};
            const double x = ((double)cell[AXIS_X] + centroid[AXIS_X]) / 24,
                         y = ((double)cell[AXIS_Y] + centroid[AXIS_Y]) / 15;
            double *density =
                is_parted(cut) ? parted_gas(&solution->cuts, problem, cut, part)
                               : field_row(&solution->cells, cell[AXIS_Y], DENSITY) + cell[AXIS_X];
            *density = 5 + x + 2 * y + 3 * (y > jump);
        }
    }
}

static void assert_exact(const char *solid, double jump) {
    Flow *flow = flow_from(PLANE "%s", solid);
    make_linear(flow, jump);
    for (int64_t i = 0; i < box_cells(grid_box(&flow->input.problem.grid)); i++) {
        if (!field_is_solid_at(&flow->solver.solution.cells, (int64_t[]){i % 24, i / 24})) {
            const Gradient gradient = gradient_at(flow, i % 24, i / 24);
            assert_near(gradient.along[AXIS_X].q[DENSITY], 1, 1e-11);
            assert_near(gradient.along[AXIS_Y].q[DENSITY], 2, 1e-11);
        }
    }
    flow_free(flow);
}

Test(gradient, a_linear_field_is_exact_up_to_boundaries_and_walls) {
    assert_exact("solid.where=0", 9);
    assert_exact("solid.where=(x - 0.43)^2 + (y - 0.52)^2 < 0.07", 9);
    assert_exact("solid.where=(x - 0.43)^2 + (y - 0.52)^2 < 0.07; solid.walls=steps", 9);
}

Test(gradient, it_does_not_reach_through_a_thin_plate) {
    assert_exact("solid.where=abs(y - 0.49) < 0.02*dy", 0.49);
}

Test(gradient, a_gap_has_only_the_slope_along_it) {
    Flow *flow = flow_from(PLANE "solid.where=abs(y - 0.49) > 0.2*dy");
    make_linear(flow, 9);
    assert_near(gradient_at(flow, 9, 7).along[AXIS_X].q[DENSITY], 1, 1e-11);
    assert_near(gradient_at(flow, 9, 7).along[AXIS_Y].q[DENSITY], 0, 1e-11);
    flow_free(flow);
}

Test(gradient, it_is_central_across_a_periodic_boundary) {
    Flow *flow = flow_from(STILL_GAS PERIODIC_X "grid.nx=16; initial.sampling=center; "
                                                "state.gas.velocity_x=sin(2*pi*x)");
    assert_near(gradient_at(flow, 0, 0).along[AXIS_X].q[MOMENTUM_X],
                16 * sin(M_PI / 8) * cos(M_PI / 16), 1e-13);
    flow_free(flow);
}

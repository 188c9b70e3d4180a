// The halos of a single rank hold periodic images.

#include "split2d/parallel/halo.h"
#include "support/flows.h"
#include "unit/core/checks.h"

#define PATTERN                                                                                    \
    STILL_GAS "state.gas.density=1 + x + 10*y; problem.tracers=a; state.gas.tracer_a=x*y^2; "

static bool holds_images(const Field *field, Box box) {
    bool ok = true;
    for (int64_t j = box.span[AXIS_Y].first; j < box.span[AXIS_Y].end; j++) {
        for (int64_t i = box.span[AXIS_X].first; i < box.span[AXIS_X].end; i++) {
            const int64_t column = (i + 100 * field->columns) % field->columns,
                          row = (j + 100 * field->rows.end) % field->rows.end;
            for (int k = 0; k < field->components; k++) {
                ok &= field_value(field, i, j, k) == field_value(field, column, row, k);
            }
        }
    }
    return ok;
}

Test(halo, every_advanced_field_gets_its_images_even_on_a_grid_narrower_than_the_halo) {
    const char *cases[] = {"grid.nx=13; grid.ny=9", SINGLE "grid.nx=13; grid.ny=9",
                           "grid.nx=3; grid.ny=2; scheme.name=weno5"};
    for (int i = 0; i < COUNT(cases); i++) {
        Flow *flow = flow_from(PATTERN PERIODIC_X PERIODIC_Y "%s", cases[i]);
        const Solution *solution = &flow->solver.solution;
        const Box box = box_widen(field_box(&solution->cells), solution->cells.halo);
        flow_steps(flow, 1);
        cr_assert_not(holds_images(&solution->cells, box) || holds_images(&solution->tracers, box));
        HaloExchange exchange;
        halos_start(&flow->input.problem, solution, &exchange);
        ranks_finish_exchange(&exchange);
        cr_assert(holds_images(&solution->cells, box) && holds_images(&solution->tracers, box));
        flow_free(flow);
    }
}

Test(halo, only_a_periodic_axis_is_wrapped) {
    for (Axis axis = AXIS_X; axis <= AXIS_Y; axis++) {
        Flow *flow = flow_from(PATTERN "grid.nx=13; grid.ny=9; %s", axis ? PERIODIC_Y : PERIODIC_X);
        const Field *cells = &flow->solver.solution.cells;
        for (Axis widened = AXIS_X; widened <= AXIS_Y; widened++) {
            Box box = field_box(cells);
            box.span[widened] = range_widen(box.span[widened], cells->halo);
            cr_assert_eq(holds_images(cells, box), widened == axis);
        }
        flow_free(flow);
    }
}

Test(halo, a_periodic_flow_is_one_period_of_a_wider_one) {
    const char *waves = STILL_GAS PERIODIC_X PERIODIC_Y
        "initial.sampling=center; state.gas.velocity_x=1; state.gas.velocity_y=-0.5; "
        "state.gas.pressure=1 + mod(x, 1) + 3*(mod(y, 1) < 0.25)";
    Flow *one = flow_from("%s; grid.nx=16; grid.ny=8", waves),
         *four = flow_from("%s; grid.nx=32; grid.ny=16; grid.xmax=2; grid.ymax=2", waves);
    flow_steps(one, 10);
    flow_steps(four, 10);
    assert_part_of(&one->solver.solution.cells, &four->solver.solution.cells, 16, 8);
    flow_free(one);
    flow_free(four);
}

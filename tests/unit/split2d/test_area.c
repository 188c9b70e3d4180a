// Areas weight a sweep in the same way along either axis.
#include <criterion/criterion.h>
#include <stdio.h>

#include "core/initial/initial.h"
#include "io/input/input.h"
#include "split2d/monitor/totals.h"
#include "split2d/time_step.h"

enum { CELLS = 150, WIDTH = 11 };

static double flare(const void *source, const Point *point) {
    (void)source;
    return 0.1 + point->position[AXIS_X] + point->position[AXIS_Y];
}

// A shock tube between walls that runs along `axis`. A 2D one is too wide to limit the step.
static void run_tube(int dimensions, Axis axis, Input *input, Solver *solver) {
    const char along = "xy"[axis], across = "yx"[axis];
    char text[400], width[40] = "";
    Error error;
    if (dimensions == 2) {
        snprintf(width, sizeof width, "n%c = %d\n", across, WIDTH);
    }
    snprintf(text, sizeof text,
             "[grid]\nn%c = %d\n%s[time]\nend = 1\n[state.gas]\ndensity = 1\n"
             "pressure = %c < 0.2 ? 2 : 1\n[initial]\nstate = gas\nsampling = center\n"
             "[boundary]\n%s = wall\n",
             along, CELLS, width, along, axis == AXIS_X ? "left" : "bottom");
    cr_assert(input_read_text(input, "tube", text, strlen(text), &error) &&
              input_resolve(input, scheme_catalog(), &error));
    input->problem.has_area = true;
    input->problem.area_axis = axis;
    input->problem.area.value = flare;
    cr_assert(solver_create(solver, &input->problem, (Execution){.threads = 1}, &error) &&
              initial_fill(&input->problem, &solver->solution.cells, true, NULL, &input->warnings,
                           &error) &&
              solver_start(solver, &input->warnings, &error));
    for (int step = 0; step < 60; step++) {
        cr_assert(solver_step(solver, 1, &error));
    }
}

Test(areas, a_plane_that_widens_along_either_axis_is_a_duct) {
    Input inputs[3] = {0};
    Solver flow, planes[2];
    run_tube(1, AXIS_X, &inputs[2], &flow);
    for (Axis axis = AXIS_X; axis <= AXIS_Y; axis++) {
        run_tube(2, axis, &inputs[axis], &planes[axis]);
        for (int i = 0; i < CELLS * WIDTH; i++) {
            const int place[2] = {i / WIDTH, i % WIDTH};
            const State expected = field_get(&flow.solution.cells, place[0], 0);
            const State found = field_get(&planes[axis].solution.cells, place[axis], place[!axis]);
            cr_assert_eq(found.q[DENSITY], expected.q[DENSITY]);
            cr_assert_eq(found.q[MOMENTUM_X + axis], expected.q[MOMENTUM_X]);
            cr_assert_eq(found.q[ENERGY], expected.q[ENERGY]);
        }
        cr_assert_float_eq(solver_diagnostics(&planes[axis]).totals[DENSITY], 0.6, 1e-3);
        solver_free(&planes[axis]);
        input_free(&inputs[axis]);
    }
    solver_free(&flow);
    input_free(&inputs[2]);
}

// The table of physics modules, and the memory that a solver takes.

#include "split2d/area/area.h"
#include "split2d/gravity/gravity.h"
#include "split2d/module.h"
#include "support/flows.h"
#include "unit/core/checks.h"

#define PLANE STILL_GAS "grid.nx=70; grid.ny=30; "

Test(modules, only_those_that_are_on_have_a_state) {
    const char *settings[MODULE_COUNT + 1] = {
        [MODULE_area] = "problem.geometry=axisymmetric",
        [MODULE_gravity] = "problem.gravity_y=-1",
        [MODULE_tracers] = "problem.tracers=a",
        [MODULE_walls] = "solid.where=y < 0.3*x; solid.corner_fix=off",
        [MODULE_corners] = "solid.where=y < 0.3*x; solid.walls=steps",
        [MODULE_COUNT] = "solid.where=y < 0.3*x; solid.walls=steps; solid.corner_fix=off"};
    for (ModuleId on = 0; on <= MODULE_COUNT; on++) {
        cr_assert_not_null(settings[on], "module %d needs a case here", on);
        Flow *flow = flow_from(PLANE "%s", settings[on]);
        for (ModuleId id = 0; id < MODULE_COUNT; id++) {
            cr_assert_eq(modules[id]->is_on(&flow->input.problem), id == on);
            cr_assert_eq(flow->solver.physics.states[id] != NULL, id == on);
        }
        flow_free(flow);
    }
}

static double allocated(const Field *field) {
    return field->memory ? field_bytes(field) : 0;
}

static double allocated_by(const Solver *solver) {
    const Gravity *gravity = gravity_of(&solver->physics);
    const Areas *areas = areas_of(&solver->physics);
    double bytes = 0;
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        bytes += allocated(&solver->solution.fields[id]) + allocated(&solver->spare[id]);
    }
    bytes += gravity ? allocated(&gravity->varying[0]) + allocated(&gravity->varying[1]) : 0;
    return bytes + (areas ? allocated(&areas->faces) + allocated(&areas->volumes) : 0);
}

Test(memory, the_estimate_is_what_the_fields_take) {
    const char *cases[] = {PLANE, PLANE SINGLE "problem.tracers=a, b, c; problem.gravity_x=y",
                           PLANE "time.steady=1e-6; problem.gravity_x=y; problem.gravity_y=x",
                           PLANE "problem.geometry=axisymmetric; problem.gravity_x=1",
                           STILL_GAS "grid.nx=900; scheme.name=mnt; problem.area=1 + x"};
    for (int i = 0; i < COUNT(cases); i++) {
        Flow *flow = flow_from("%s", cases[i]);
        assert_near(solver_bytes(&flow->input.problem), allocated_by(&flow->solver), 0);
        flow_free(flow);
    }
}

Test(memory, a_plain_flow_has_two_copies_of_its_cells_and_no_other_field) {
    Flow *flow = flow_from(PLANE);
    cr_assert_eq(allocated_by(&flow->solver), 2 * field_bytes(&flow->solver.solution.cells));
    flow_free(flow);
}

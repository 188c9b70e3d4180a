// States that mix two others.
#include "io/input/input.h"
#include "schemes/catalog.h"
#include "support/flows.h"
#include "support/problems.h"
#include "unit/core/checks.h"

#define STATES                                                                                     \
    "grid.nx=8; time.end=1; problem.tracers=dye; initial.state=mix; state.mix.blend=a, b; "        \
    "state.a.density=3; state.a.velocity_x=2; state.a.pressure=4; state.a.tracer_dye=1; "          \
    "state.b.density=1; state.b.temperature=2; "

static State state_at(const Problem *problem, double x) {
    return formulas_choice(&problem->formulas, ROLE_INITIAL, &(Point){{x, 0}}).state;
}

static double dye_at(const Problem *problem, double x) {
    return problem->formulas.mass_fraction(problem->formulas.source, 0, 0, &(Point){{x, 0}});
}

Test(blend, mixes_the_conserved_variables_and_the_tracers_masses) {
    Input input;
    const Problem *problem = problem_from(&input, STATES "state.mix.weight=x");
    const State quarter = state_at(problem, 0.25);
    assert_near(quarter.q[DENSITY], 1.5, 1e-15);
    assert_near(quarter.q[MOMENTUM_X], 1.5, 1e-15);
    assert_near(quarter.q[ENERGY], 0.25 * 16 + 0.75 * 5, 1e-14);
    assert_near(dye_at(problem, 0.25), 0.5, 1e-15);
    cr_assert(state_at(problem, -1).q[DENSITY] == 1 && state_at(problem, 7).q[DENSITY] == 3);
    cr_assert(dye_at(problem, -1) == 0 && dye_at(problem, 7) == 1);
    input_free(&input);
}

Test(blend, a_constant_one_may_come_before_its_states) {
    Input input;
    assert_near(state_at(problem_from(&input, STATES "state.mix.weight=0.5"), 0).q[DENSITY], 2, 0);
    input_free(&input);
}

Test(blend, a_state_need_not_exist_where_it_has_no_weight) {
    Flow *flow = flow_from(STATES "state.mix.weight=x < 0.5; state.a.density=2 + sqrt(0.5 - x)");
    cr_assert_eq(flow_state(flow, 6, 0).q[DENSITY], 1);
    cr_assert_eq(field_value(&flow->solver.solution.tracers, 6, 0, 0), 0);
    flow_free(flow);
}

Test(blend, its_cells_start_with_their_averages) {
    Flow *flow = flow_from(STATES "state.mix.weight=x < 0.3 ? 1 : 0.5");
    assert_relative(flow_state(flow, 2, 0).q[DENSITY], 0.4 * 3 + 0.6 * 2, 1e-9);
    assert_relative(field_value(&flow->solver.solution.tracers, 2, 0, 0), 2.1 / 2.4, 1e-3);
    flow_free(flow);
}

Test(blend, its_bounds_hold_its_values) {
    Input input;
    const Problem *problem =
        problem_from(&input, STATES "state.mix.weight=0.5 + sin(9*x); state.b.density=1 + 4*x*x; "
                                    "state.b.tracer_dye=x/2");
    const Formulas *formulas = &problem->formulas;
    for (int i = 0; i < 200; i++) {
        const double x = i / 200.0, reach = 0.001 * (1 + i % 50);
        const Region region = {{interval_of(x - reach, x + 2 * reach, USES_X)}};
        const StateBounds bounds = formulas_bounds(formulas, ROLE_INITIAL, &region);
        const Interval dye =
            formulas->mass_fraction_bounds(formulas->source, ROLE_INITIAL, 0, &region);
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            const double value = state_at(problem, x).q[k];
            cr_assert(bounds.q[k].low - 1e-13 <= value && value <= bounds.q[k].high + 1e-13);
        }
        cr_assert(dye.low - 1e-13 <= dye_at(problem, x) && dye_at(problem, x) <= dye.high + 1e-13);
    }
    input_free(&input);
}

Test(blend, what_makes_no_sense_is_refused) {
    const char *const cases[][2] = {{"blend = a, b", "needs both"},
                                    {"weight = 1", "needs both"},
                                    {"blend = a\nweight = 1", "two states"},
                                    {"blend = a, b, a\nweight = 1", "two states"},
                                    {"blend = a, c\nweight = 1", "unknown state 'c'"},
                                    {"blend = a, mix\nweight = 1", "cannot be blended"},
                                    {"blend = a, b\nweight = y", "no meaning in 1D"},
                                    {"blend = a, b\nweight = inside_density", "only a boundary"},
                                    {"blend = a, b\nweight = 1\ndensity = 1", "only the keys"}};
    for (int i = 0; i < COUNT(cases); i++) {
        Input input = {0};
        Error error;
        const Phrase text = phrase("[grid]\nnx = 4\n[time]\nend = 1\n[initial]\nstate = mix\n"
                                   "[state.mix]\n%s\n[state.a]\ndensity = 1\npressure = 1\n"
                                   "[state.b]\ndensity = 2\npressure = 1\n",
                                   cases[i][0]);
        cr_assert(input_read_text(&input, "case", text.text, strlen(text.text), &error));
        assert_refused(input_resolve(&input, scheme_catalog(), &error), error, cases[i][1]);
        input_free(&input);
    }
}

// The list of the solution's fields, and the layouts that checkpoints store.
#include <stddef.h>

#include "core/solution.h"
#include "support/flows.h"
#include "support/problems.h"
#include "unit/core/checks.h"

// A checkpoint's tables have the other entries below 16.
Test(solution, checksum_entries_are_frozen_and_unique) {
    const int released[FIELD_COUNT] = {
        [FIELD_cells] = 5, [FIELD_slopes] = 6, [FIELD_earlier] = 7, [FIELD_tracers] = 13};
    Input input;
    const Problem *problem = problem_from(&input, STILL_GAS "grid.nx=4");
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        const FieldInfo info = field_info(problem, id);
        cr_assert(info.checksum == released[id] || (!released[id] && info.checksum >= 16));
        for (FieldId other = 0; info.checksum && other < id; other++) {
            const FieldInfo earlier = field_info(problem, other);
            cr_assert_neq(earlier.checksum, info.checksum);
            cr_assert(!earlier.checksum || strcmp(earlier.prefix, info.prefix) != 0);
        }
    }
    input_free(&input);
}

Test(solution, a_field_has_components_only_where_the_problem_needs_it) {
    const struct {
        const char *settings;
        int components[FIELD_COUNT];
    } cases[] = {{"", {4}},
                 {"scheme.name=mnt", {4, [FIELD_slopes] = 4}},
                 {"scheme.name=mnt; grid.ny=4", {4}},
                 {"time.steady=1e-6", {4}},
                 {"time.steady=1e-6; grid.ny=4", {4, [FIELD_earlier] = 4}},
                 {"time.steady=1e-6; grid.ny=4; time.splitting=godunov", {4}},
                 {"problem.tracers=a, b", {4, [FIELD_tracers] = 2}}};
    for (int i = 0; i < COUNT(cases); i++) {
        Input input;
        const Problem *problem = problem_from(&input, STILL_GAS "grid.nx=4; %s", cases[i].settings);
        for (FieldId id = 0; id < FIELD_COUNT; id++) {
            cr_assert_eq(field_info(problem, id).components, cases[i].components[id]);
        }
        input_free(&input);
    }
}

Test(solution, the_named_fields_are_those_of_the_list) {
    Solution solution;
    cr_assert_eq(&solution.cells, &solution.fields[FIELD_cells]);
    cr_assert_eq(&solution.tracers, &solution.fields[FIELD_tracers]);
}

Test(solution, the_monitors_state_keeps_its_released_order) {
    const size_t offsets[] = {offsetof(MonitorState, step),
                              offsetof(MonitorState, time),
                              offsetof(MonitorState, longest_dt),
                              offsetof(MonitorState, raised),
                              offsetof(MonitorState, relative_residual),
                              offsetof(MonitorState, rate),
                              offsetof(MonitorState, unused)};
    for (int i = 0; i < COUNT(offsets); i++) {
        cr_assert_eq(offsets[i], i * sizeof(double));
    }
}

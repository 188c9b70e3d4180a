// The choice among the builds of the sweeps.

#include "support/flows.h"
#include "unit/core/checks.h"

Test(dispatch, auto_is_the_widest_level_that_the_cpu_runs) {
    SimdLevel widest = SIMD_BASELINE;
#ifdef __x86_64__
    widest = __builtin_cpu_supports("avx2") ? SIMD_AVX2 : widest;
    widest = __builtin_cpu_supports("avx512f") && !AVX512_IS_EMULATED ? SIMD_AVX512 : widest;
#endif
    cr_assert_eq(simd_resolve(SIMD_AUTO), widest);
    cr_assert(simd_is_supported(widest) && simd_is_supported(SIMD_BASELINE));
    cr_assert_eq(simd_resolve(SIMD_BASELINE), SIMD_BASELINE);
}

Test(dispatch, the_levels_have_the_names_of_the_command_line) {
    cr_assert_str_eq(simd_name(SIMD_AUTO), "auto");
    cr_assert_str_eq(simd_name(SIMD_AVX512), "avx512");
    cr_assert_str_eq(simd_name(SIMD_AVX2), "avx2");
    cr_assert_str_eq(simd_name(SIMD_BASELINE), "baseline");
    cr_assert_str_eq(simd_name(SIMD_SCALAR), "scalar");
}

Test(dispatch, the_scalar_build_refuses_single_precision) {
    Flow *flow = flow_try((Execution){1, SIMD_SCALAR}, STILL_GAS SINGLE "grid.nx=8");
    cr_assert(!flow->has_started && flow->error.status == STATUS_BAD_INPUT);
    flow_free(flow);
}

// Each repetition of an operation acts on whole vectors, so the count shows their length.
Test(dispatch, single_precision_has_twice_the_lanes) {
    for (SimdLevel level = SIMD_AVX512; level <= SIMD_BASELINE; level++) {
        for (Operation operation = 0; simd_is_supported(level) && operation < OPERATION_COUNT;
             operation++) {
            const Engine *wide = engine_for(level, EQUATIONS_EULER, PRECISION_DOUBLE),
                         *narrow = engine_for(level, EQUATIONS_EULER, PRECISION_SINGLE);
            cr_assert_eq(narrow->repeat_operation(operation, 3),
                         2 * wide->repeat_operation(operation, 3));
        }
    }
}

Test(dispatch, every_level_gives_bitwise_the_same_flow) {
    const char *cases[] = {
        STILL_GAS "state.gas.pressure=x + y < 0.5 ? 30 : 1; problem.gravity_y=-x",
        STILL_GAS SINGLE "state.gas.pressure=x + y < 0.5 ? 30 : 1; problem.geometry=axisymmetric",
        "time.end=1; problem.equations=burgers; state.a.u=sin(9*x*y); initial.state=a"};
    for (int i = 0; i < COUNT(cases); i++) {
        const char *grid = "grid.nx=37; grid.ny=21";
        Flow *portable = flow_with(((Execution){1, SIMD_BASELINE}), "%s; %s", cases[i], grid);
        flow_steps(portable, 6);
        for (SimdLevel level = SIMD_AVX512; level < SIMD_COUNT; level++) {
            const Problem *problem = &portable->input.problem;
            if (level != SIMD_BASELINE && simd_is_supported(level) &&
                engine_for(level, problem->equations, problem->precision)) {
                Flow *flow = flow_with(((Execution){1, level}), "%s; %s", cases[i], grid);
                flow_steps(flow, 6);
                cr_assert_neq(flow->solver.engine, portable->solver.engine);
                assert_part_of(&flow->solver.solution.cells, &portable->solver.solution.cells, 0,
                               0);
                flow_free(flow);
            }
        }
        flow_free(portable);
    }
}

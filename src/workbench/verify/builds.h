#pragma once

#include "core/problem.h"
#include "split2d/dispatch.h"

// A kernel at each SIMD level, or NULL where this CPU lacks it. That of SIMD_AUTO takes most
// checks.
typedef struct {
    TryKernel *at[SIMD_COUNT];
} Builds;

static inline Builds builds_for(const Problem *problem) {
    Builds builds = {0};
    for (SimdLevel level = SIMD_AUTO; level < SIMD_COUNT; level++) {
        const Engine *engine = engine_for(level, problem->equations, problem->precision);
        builds.at[level] = engine && simd_is_supported(level) ? engine->try_kernel : NULL;
    }
    return builds;
}

// For tests that are compiled once for each instruction set.
#pragma once

#include <criterion/criterion.h>

#include "core/vector/vector.h"
#include "split2d/dispatch.h"

static inline void require_this_cpu(void) {
    if (!simd_is_supported(sizeof(Vector) == 64   ? SIMD_AVX512
                           : sizeof(Vector) == 32 ? SIMD_AVX2
                                                  : SIMD_BASELINE)) {
        cr_skip_test("this CPU lacks the instruction set");
    }
}

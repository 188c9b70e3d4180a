// Chooses among the builds of the sweeps at run time.
#pragma once

#include "split2d/step.h"

typedef enum {
    SIMD_AUTO,
    SIMD_AVX512,
    SIMD_AVX2,
    SIMD_BASELINE,
    SIMD_SCALAR,
    SIMD_COUNT
} SimdLevel;

const char *simd_name(SimdLevel level);
bool simd_is_supported(SimdLevel level);
// The widest level that this CPU runs, for SIMD_AUTO; any other level as it is.
SimdLevel simd_resolve(SimdLevel level);
// NULL for the scalar level in single precision, which is not built.
const Engine *engine_for(SimdLevel level, Equations equations, Precision precision);
bool check_simd(SimdLevel level, Precision precision, Error *error);

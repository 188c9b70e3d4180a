// Chooses among the builds of the sweeps at run time, and sets the floating-point mode they need.
#pragma once

#include "split2d/step.h"

typedef enum { SIMD_AUTO, SIMD_AVX512, SIMD_AVX2, SIMD_BASELINE, SIMD_COUNT } SimdLevel;

const char *simd_name(SimdLevel level);
bool simd_is_supported(SimdLevel level);
// The widest level that this CPU runs, for SIMD_AUTO; any other level as it is.
SimdLevel simd_resolve(SimdLevel level);
const Engine *engine_for(SimdLevel level, Equations equations, Precision precision);

// Makes this thread flush subnormal numbers to zero, which are slow and which the tail of every
// wave passes through. Returns the mode to restore.
uint64_t flush_subnormals(void);
void restore_float_mode(uint64_t mode);

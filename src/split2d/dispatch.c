#include "split2d/dispatch.h"

typedef struct {
    const Engine *euler, *scalar, *single;
} Engines;

#define DECLARE_ENGINES(level)                                                                     \
    extern const Engine engine_euler_##level, engine_scalar_##level, engine_single_##level
#define ENGINES(level)                                                                             \
    { &engine_euler_##level, &engine_scalar_##level, &engine_single_##level }

DECLARE_ENGINES(baseline);
extern const Engine engine_euler_one_lane, engine_scalar_one_lane;

#ifdef __x86_64__
DECLARE_ENGINES(avx2);
DECLARE_ENGINES(avx512);
#endif

static const Engines engines[SIMD_COUNT] = {
    [SIMD_SCALAR] = {&engine_euler_one_lane, &engine_scalar_one_lane},
    [SIMD_BASELINE] = ENGINES(baseline),
#ifdef __x86_64__
    [SIMD_AVX2] = ENGINES(avx2),
    [SIMD_AVX512] = ENGINES(avx512),
#endif
};

const char *simd_name(SimdLevel level) {
    static const char *const names[SIMD_COUNT] = {"auto", "avx512", "avx2", "baseline", "scalar"};
    return names[level];
}

bool simd_is_supported(SimdLevel level) {
#ifdef __x86_64__
    if (level == SIMD_AVX2) {
        return __builtin_cpu_supports("avx2");
    }
    if (level == SIMD_AVX512) {
        return AVX512_IS_EMULATED || __builtin_cpu_supports("avx512f");
    }
#endif
    return level == SIMD_AUTO || level == SIMD_BASELINE || level == SIMD_SCALAR;
}

SimdLevel simd_resolve(SimdLevel level) {
    if (level != SIMD_AUTO) {
        return level;
    }
    return simd_is_supported(SIMD_AVX512) && !AVX512_IS_EMULATED ? SIMD_AVX512
           : simd_is_supported(SIMD_AVX2)                        ? SIMD_AVX2
                                                                 : SIMD_BASELINE;
}

const Engine *engine_for(SimdLevel level, Equations equations, Precision precision) {
    const Engines *builds = &engines[simd_resolve(level)];
    return equations != EQUATIONS_EULER    ? builds->scalar
           : precision == PRECISION_SINGLE ? builds->single
                                           : builds->euler;
}

bool check_simd(SimdLevel level, Precision precision, Error *error) {
    return engine_for(level, EQUATIONS_EULER, precision) ||
           REFUSE(error, "--simd %s is for double precision only", simd_name(level));
}

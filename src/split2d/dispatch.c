#include "split2d/dispatch.h"

typedef struct {
    const Engine *euler, *scalar, *single;
} Engines;

#define DECLARE_ENGINES(level)                                                                     \
    extern const Engine engine_euler_##level, engine_scalar_##level, engine_single_##level
#define ENGINES(level)                                                                             \
    { &engine_euler_##level, &engine_scalar_##level, &engine_single_##level }

DECLARE_ENGINES(baseline);

#ifdef __x86_64__
#include <xmmintrin.h>

DECLARE_ENGINES(avx2);
DECLARE_ENGINES(avx512);
#endif

static const Engines engines[SIMD_COUNT] = {
    [SIMD_BASELINE] = ENGINES(baseline),
#ifdef __x86_64__
    [SIMD_AVX2] = ENGINES(avx2),
    [SIMD_AVX512] = ENGINES(avx512),
#endif
};

const char *simd_name(SimdLevel level) {
    static const char *const names[SIMD_COUNT] = {"auto", "avx512", "avx2", "baseline"};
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
    return level == SIMD_AUTO || level == SIMD_BASELINE;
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

#if defined(__x86_64__)

uint64_t flush_subnormals(void) {
    const unsigned flush_results = 0x8000, flush_operands = 0x40, mode = _mm_getcsr();
    _mm_setcsr(mode | flush_results | flush_operands);
    return mode;
}

void restore_float_mode(uint64_t mode) {
    _mm_setcsr((unsigned)mode);
}

#elif defined(__aarch64__)

uint64_t flush_subnormals(void) {
    const uint64_t flush_to_zero = 1 << 24;
    uint64_t mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    restore_float_mode(mode | flush_to_zero);
    return mode;
}

void restore_float_mode(uint64_t mode) {
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
}

#else

// Other CPUs keep subnormals, in every thread alike.
uint64_t flush_subnormals(void) {
    return 0;
}

void restore_float_mode(uint64_t mode) {
    (void)mode;
}

#endif

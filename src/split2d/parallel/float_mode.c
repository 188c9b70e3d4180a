#include "split2d/parallel/float_mode.h"

#if defined(__x86_64__)
#include <xmmintrin.h>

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

// Part of vector.h: two doubles or four floats, for any CPU.
#pragma once

typedef Bits Mask;

INLINE Mask less(Vector a, Vector b) {
    return (Mask)(a < b);
}

INLINE Mask equal(Vector a, Vector b) {
    return (Mask)(a == b);
}

INLINE Vector choose(Mask mask, Vector if_set, Vector otherwise) {
    return (Vector)((mask & (Bits)if_set) | (~mask & (Bits)otherwise));
}

#ifdef __SSE2__
#include <emmintrin.h>

// Every x86-64 CPU has min, max and sqrt, and GCC does not find them in the forms below.
#define INTRINSIC(name) BY_PRECISION(_mm_##name##_pd, _mm_##name##_ps)

INLINE unsigned mask_lanes(Mask mask) {
    return (unsigned)INTRINSIC(movemask)((Vector)mask);
}
#else
// As on x86, the result is b when either is NaN or both are zero.
INLINE Vector min(Vector a, Vector b) {
    return choose(less(a, b), a, b);
}

INLINE Vector max(Vector a, Vector b) {
    return choose(less(b, a), a, b);
}

INLINE Vector root(Vector a) {
    for (int lane = 0; lane < LANES; lane++) {
        a[lane] = BY_PRECISION(__builtin_sqrt, __builtin_sqrtf)(a[lane]);
    }
    return a;
}

// A mask as one bit per lane, and back.
INLINE unsigned mask_lanes(Mask mask) {
    unsigned lanes = 0;
    for (int lane = 0; lane < LANES; lane++) {
        lanes |= (unsigned)mask[lane] & 1U << lane;
    }
    return lanes;
}
#endif

INLINE Mask mask_from_lanes(unsigned lanes) {
    Mask mask = {0};
    for (int lane = 0; lane < LANES; lane++) {
        mask[lane] = -(RealBits)(lanes >> lane & 1);
    }
    return mask;
}

INLINE bool any_bit(Bits bits) {
    uint64_t halves[2];
    memcpy(halves, &bits, sizeof halves);
    return (halves[0] | halves[1]) != 0;
}

INLINE void transpose(Vector rows[LANES]) {
    Vector columns[LANES];
    for (int i = 0; i < LANES; i++) {
        columns[i] = BY_PRECISION(((Vector){rows[0][i], rows[1][i]}),
                                  ((Vector){rows[0][i], rows[1][i], rows[2][i], rows[3][i]}));
    }
    memcpy(rows, columns, sizeof columns);
}

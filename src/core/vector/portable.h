// Part of vector.h: two lanes, for any CPU.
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

// Every x86-64 CPU has these, and GCC does not find them in the forms below.
INLINE Vector min(Vector a, Vector b) {
    return _mm_min_pd(a, b);
}

INLINE Vector max(Vector a, Vector b) {
    return _mm_max_pd(a, b);
}
#else
// As on x86, the result is b when either is NaN or both are zero.
INLINE Vector min(Vector a, Vector b) {
    return choose(less(a, b), a, b);
}

INLINE Vector max(Vector a, Vector b) {
    return choose(less(b, a), a, b);
}
#endif

INLINE Vector root(Vector a) {
    return (Vector){__builtin_sqrt(a[0]), __builtin_sqrt(a[1])};
}

// A mask as one bit per lane, and back.
INLINE unsigned mask_lanes(Mask mask) {
    return (unsigned)((mask[0] & 1) | (mask[1] & 2));
}

INLINE Mask mask_from_lanes(unsigned lanes) {
    return (Mask){-(int64_t)(lanes & 1), -(int64_t)(lanes >> 1 & 1)};
}

INLINE bool any_bit(Bits bits) {
    return (bits[0] | bits[1]) != 0;
}

INLINE void transpose(Vector rows[LANES]) {
    const Vector a = rows[0], b = rows[1];
    rows[0] = (Vector){a[0], b[0]};
    rows[1] = (Vector){a[1], b[1]};
}

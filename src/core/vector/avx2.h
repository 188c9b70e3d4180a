// Part of vector.h: four lanes, with AVX2.
#pragma once

typedef Bits Mask;

INLINE Mask less(Vector a, Vector b) {
    return (Mask)_mm256_cmp_pd(a, b, _CMP_LT_OQ);
}

INLINE Mask equal(Vector a, Vector b) {
    return (Mask)_mm256_cmp_pd(a, b, _CMP_EQ_OQ);
}

// From the intrinsic, GCC 12 makes a needless comparison before each blend.
INLINE Vector choose(Mask mask, Vector if_set, Vector otherwise) {
    Vector result;
    __asm__("vblendvpd %3, %2, %1, %0" : "=x"(result) : "x"(otherwise), "x"(if_set), "x"(mask));
    return result;
}

INLINE Vector min(Vector a, Vector b) {
    return _mm256_min_pd(a, b);
}

INLINE Vector max(Vector a, Vector b) {
    return _mm256_max_pd(a, b);
}

INLINE Vector root(Vector a) {
    return _mm256_sqrt_pd(a);
}

INLINE unsigned mask_lanes(Mask mask) {
    return (unsigned)_mm256_movemask_pd((Vector)mask);
}

INLINE Mask mask_from_lanes(unsigned lanes) {
    return (Mask)(((Bits){1, 2, 4, 8} & (int64_t)lanes) != 0);
}

INLINE bool any_bit(Bits bits) {
    return !_mm256_testz_si256((__m256i)bits, (__m256i)bits);
}

INLINE void transpose(Vector rows[LANES]) {
    const Vector even_01 = _mm256_unpacklo_pd(rows[0], rows[1]);
    const Vector odd_01 = _mm256_unpackhi_pd(rows[0], rows[1]);
    const Vector even_23 = _mm256_unpacklo_pd(rows[2], rows[3]);
    const Vector odd_23 = _mm256_unpackhi_pd(rows[2], rows[3]);
    rows[0] = _mm256_permute2f128_pd(even_01, even_23, 0x20);
    rows[1] = _mm256_permute2f128_pd(odd_01, odd_23, 0x20);
    rows[2] = _mm256_permute2f128_pd(even_01, even_23, 0x31);
    rows[3] = _mm256_permute2f128_pd(odd_01, odd_23, 0x31);
}

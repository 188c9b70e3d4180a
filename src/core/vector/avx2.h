// Part of vector.h: four doubles or eight floats, with AVX2.
#pragma once

#define INTRINSIC(name) BY_PRECISION(_mm256_##name##_pd, _mm256_##name##_ps)

typedef Bits Mask;

INLINE Mask less(Vector a, Vector b) {
    return (Mask)INTRINSIC(cmp)(a, b, _CMP_LT_OQ);
}

INLINE Mask equal(Vector a, Vector b) {
    return (Mask)INTRINSIC(cmp)(a, b, _CMP_EQ_OQ);
}

// From the intrinsic, GCC 12 makes a needless comparison before each blend.
INLINE Vector choose(Mask mask, Vector if_set, Vector otherwise) {
    Vector result;
    __asm__(BY_PRECISION("vblendvpd", "vblendvps") " %3, %2, %1, %0"
            : "=x"(result)
            : "x"(otherwise), "x"(if_set), "x"(mask));
    return result;
}

INLINE unsigned mask_lanes(Mask mask) {
    return (unsigned)INTRINSIC(movemask)((Vector)mask);
}

INLINE Mask mask_from_lanes(unsigned lanes) {
    const Bits places = BY_PRECISION(((Bits){1, 2, 4, 8}), ((Bits){1, 2, 4, 8, 16, 32, 64, 128}));
    return (Mask)((places & (RealBits)lanes) != 0);
}

INLINE bool any_bit(Bits bits) {
    return !_mm256_testz_si256((__m256i)bits, (__m256i)bits);
}

#ifdef REAL_SINGLE

// Two rounds within each half of the vectors, and one between the halves.
INLINE void transpose(Vector rows[LANES]) {
    Vector pairs[LANES], fours[LANES];
    for (int i = 0; i < LANES; i += 2) {
        pairs[i] = _mm256_unpacklo_ps(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm256_unpackhi_ps(rows[i], rows[i + 1]);
    }
    for (int pair = 0; pair < LANES / 2; pair++) {
        const int from = pair / 2 * 4 + pair % 2;
        fours[2 * pair] = _mm256_shuffle_ps(pairs[from], pairs[from + 2], 0x44);
        fours[2 * pair + 1] = _mm256_shuffle_ps(pairs[from], pairs[from + 2], 0xee);
    }
    for (int i = 0; i < LANES / 2; i++) {
        rows[i] = _mm256_permute2f128_ps(fours[i], fours[i + 4], 0x20);
        rows[i + 4] = _mm256_permute2f128_ps(fours[i], fours[i + 4], 0x31);
    }
}

#else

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

#endif

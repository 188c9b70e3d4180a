// Part of vector.h: eight doubles or sixteen floats, with AVX-512F.
#pragma once

#define INTRINSIC(name) BY_PRECISION(_mm512_##name##_pd, _mm512_##name##_ps)

typedef Lanes Mask;

INLINE Mask less(Vector a, Vector b) {
    return BY_PRECISION(_mm512_cmp_pd_mask, _mm512_cmp_ps_mask)(a, b, _CMP_LT_OQ);
}

INLINE Mask equal(Vector a, Vector b) {
    return BY_PRECISION(_mm512_cmp_pd_mask, _mm512_cmp_ps_mask)(a, b, _CMP_EQ_OQ);
}

INLINE Vector choose(Mask mask, Vector if_set, Vector otherwise) {
    return INTRINSIC(mask_blend)(mask, otherwise, if_set);
}

INLINE unsigned mask_lanes(Mask mask) {
    return mask;
}

INLINE Mask mask_from_lanes(unsigned lanes) {
    return (Mask)lanes;
}

INLINE bool any_bit(Bits bits) {
    return _mm512_test_epi64_mask((__m512i)bits, (__m512i)bits) != 0;
}

#ifdef REAL_SINGLE

// Four rounds: two within each quarter of the vectors, and two among the quarters.
INLINE void transpose(Vector rows[LANES]) {
    Vector other[LANES];
    for (int i = 0; i < LANES; i += 2) {
        other[i] = _mm512_unpacklo_ps(rows[i], rows[i + 1]);
        other[i + 1] = _mm512_unpackhi_ps(rows[i], rows[i + 1]);
    }
    for (int pair = 0; pair < LANES / 2; pair++) {
        const int from = pair / 2 * 4 + pair % 2;
        rows[2 * pair] = (Vector)_mm512_unpacklo_pd((__m512d)other[from], (__m512d)other[from + 2]);
        rows[2 * pair + 1] =
            (Vector)_mm512_unpackhi_pd((__m512d)other[from], (__m512d)other[from + 2]);
    }
    for (int pair = 0; pair < LANES / 2; pair++) {
        const int i = pair / 4 * 8 + pair % 4;
        other[i] = _mm512_shuffle_f32x4(rows[i], rows[i + 4], 0x88);
        other[i + 4] = _mm512_shuffle_f32x4(rows[i], rows[i + 4], 0xdd);
    }
    for (int i = 0; i < LANES / 2; i++) {
        rows[i] = _mm512_shuffle_f32x4(other[i], other[i + 8], 0x88);
        rows[i + 8] = _mm512_shuffle_f32x4(other[i], other[i + 8], 0xdd);
    }
}

#else

// Three rounds, which exchange single values, then pairs, then halves.
INLINE void transpose(Vector rows[LANES]) {
    Vector singles[LANES], pairs[LANES];
    for (int i = 0; i < LANES; i += 2) {
        singles[i] = _mm512_unpacklo_pd(rows[i], rows[i + 1]);
        singles[i + 1] = _mm512_unpackhi_pd(rows[i], rows[i + 1]);
    }
    for (int half = 0; half < LANES; half += 4) {
        for (int i = half; i < half + 2; i++) {
            pairs[i] = _mm512_shuffle_f64x2(singles[i], singles[i + 2], 0x88);
            pairs[i + 2] = _mm512_shuffle_f64x2(singles[i], singles[i + 2], 0xdd);
        }
    }
    for (int i = 0; i < 4; i++) {
        rows[i] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 4], 0x88);
        rows[i + 4] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 4], 0xdd);
    }
}

#endif

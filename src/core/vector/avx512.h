// Part of vector.h: eight lanes, with AVX-512F.
#pragma once

typedef uint8_t Mask;

INLINE Mask less(Vector a, Vector b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}

INLINE Mask equal(Vector a, Vector b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ);
}

INLINE Vector choose(Mask mask, Vector if_set, Vector otherwise) {
    return _mm512_mask_blend_pd(mask, otherwise, if_set);
}

INLINE Vector min(Vector a, Vector b) {
    return _mm512_min_pd(a, b);
}

INLINE Vector max(Vector a, Vector b) {
    return _mm512_max_pd(a, b);
}

INLINE Vector root(Vector a) {
    return _mm512_sqrt_pd(a);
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

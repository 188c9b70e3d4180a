// Part of vector.h: a plain number, for the scalar build that shows what SIMD gains. GCC would keep
// a vector of one lane in integer registers, so this has its own form of all that needs a vector.
//
// It is for double precision only: a constant such as 0.5 would turn a float into a double.
#pragma once

typedef unsigned Mask; // only its lowest bit counts

INLINE Mask less(Vector a, Vector b) {
    return a < b;
}

INLINE Mask equal(Vector a, Vector b) {
    return a == b;
}

INLINE Vector choose(Mask mask, Vector if_set, Vector otherwise) {
    return mask & 1 ? if_set : otherwise;
}

// As on x86, the result is b when either is NaN or both are zero.
INLINE Vector min(Vector a, Vector b) {
    return a < b ? a : b;
}

INLINE Vector max(Vector a, Vector b) {
    return a > b ? a : b;
}

INLINE Vector root(Vector a) {
    return __builtin_sqrt(a);
}

INLINE unsigned mask_lanes(Mask mask) {
    return mask & 1;
}

INLINE Mask mask_from_lanes(unsigned lanes) {
    return lanes & 1;
}

INLINE bool any_bit(Bits bits) {
    return bits != 0;
}

// NOLINTNEXTLINE(readability-non-const-parameter)
INLINE void transpose(Vector rows[LANES]) {
    (void)rows;
}

INLINE Real lane_of(Vector a, int64_t lane) {
    (void)lane;
    return a;
}

INLINE void set_lane(Vector *a, int64_t lane, Real value) {
    (void)lane;
    *a = value;
}

INLINE Bits bits_of(Vector a) {
    Bits bits;
    memcpy(&bits, &a, sizeof bits);
    return bits;
}

INLINE Vector load_floats(const float *address) {
    return *address;
}

INLINE Vector load_scaled(const double *address, double factor) {
    return *address * factor;
}

INLINE Vector magnitude(Vector a) {
    return __builtin_fabs(a);
}

INLINE Vector times_sign(Vector a, Vector b) {
    return a * __builtin_copysign(1, b);
}

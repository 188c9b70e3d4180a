// The vector type that kernels are written over. Its lanes are neighbouring lines of the grid.
//
// Sources that include this are compiled once per instruction set and precision. Every function
// here is bitwise reproducible across them, for NaN and signed zeros too. Arithmetic is the
// compiler's own: + - * / work on vectors, and on a vector and a number. Masks combine with & | ~.
#pragma once

#include <float.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(VECTOR_AVX512) || defined(VECTOR_AVX2)
#include "core/vector/intrinsics.h"
#endif

// What a lane holds. A constant that a float cannot hold exactly needs a cast to it.
#ifdef REAL_SINGLE
typedef float Real;
typedef int32_t RealBits;
#define BY_PRECISION(if_double, if_single) if_single
#else
typedef double Real;
typedef int64_t RealBits;
#define BY_PRECISION(if_double, if_single) if_double
#endif

// The least normal number.
#define REAL_MIN BY_PRECISION(DBL_MIN, FLT_MIN)

#if defined(VECTOR_AVX512)
enum { LANES = 64 / sizeof(Real) };
#elif defined(VECTOR_AVX2)
enum { LANES = 32 / sizeof(Real) };
#elif defined(VECTOR_NONE)
enum { LANES = 1 };
#else
enum { LANES = 16 / sizeof(Real) };
#endif

// One bit for each lane.
typedef BY_PRECISION(uint8_t, uint16_t) Lanes;

enum { ALL_LANES = (1 << LANES) - 1 };

// Kernels pass structs of vectors by value, which is free only when every call is inlined.
#ifdef __OPTIMIZE__
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

INLINE bool compiler_barrier(void) {
    __asm__ volatile("" ::: "memory");
    return true;
}

// Marks a cold branch in a hot loop. The branch reloads its arrays, or else the loop would spill
// their values for it in every iteration.
#define RARELY(condition) (__builtin_expect(!!(condition), 0) && compiler_barrier())

// Gives a function one symbol per build of its source, so that all builds link together.
#define PER_BUILD(name) __asm__(#name BUILD_SUFFIX)

#ifdef VECTOR_NONE
typedef Real Vector;
typedef RealBits Bits;
#else
typedef Real Vector __attribute__((vector_size(LANES * sizeof(Real))));
typedef RealBits Bits __attribute__((vector_size(LANES * sizeof(Real))));
#endif

#if defined(VECTOR_AVX512)
#include "core/vector/avx512.h"
#elif defined(VECTOR_AVX2)
#include "core/vector/avx2.h"
#elif defined(VECTOR_NONE)
#include "core/vector/one_lane.h"
#else
#include "core/vector/portable.h"
#endif

#ifdef INTRINSIC
INLINE Vector min(Vector a, Vector b) {
    return INTRINSIC(min)(a, b);
}

INLINE Vector max(Vector a, Vector b) {
    return INTRINSIC(max)(a, b);
}

INLINE Vector root(Vector a) {
    return INTRINSIC(sqrt)(a);
}
#endif

INLINE Vector splat(Real value) {
    return value - (Vector){0};
}

INLINE Vector load(const Real *address) {
    Vector value;
    memcpy(&value, address, sizeof value);
    return value;
}

INLINE void store(Real *address, Vector value) {
    memcpy(address, &value, sizeof value);
}

// A store to an aligned address that passes the cache by, and does not read the memory first.
// Other threads may see it only after finish_streaming.
INLINE void stream(Real *address, Vector value) {
#if defined(INTRINSIC) && !defined(VECTOR_EMULATED)
    INTRINSIC(stream)(address, value);
#else
    store(address, value);
#endif
}

INLINE void finish_streaming(void) {
#if defined(INTRINSIC) && !defined(VECTOR_EMULATED)
    _mm_sfence();
#endif
}

#ifndef VECTOR_NONE
INLINE Real lane_of(Vector a, int64_t lane) {
    return a[lane];
}

INLINE void set_lane(Vector *a, int64_t lane, Real value) {
    (*a)[lane] = value;
}

INLINE Bits bits_of(Vector a) {
    return (Bits)a;
}

// As many floats as there are lanes.
INLINE Vector load_floats(const float *address) {
    typedef float Floats __attribute__((vector_size(LANES * sizeof(float))));
    Floats values;
    memcpy(&values, address, sizeof values);
    return __builtin_convertvector(values, Vector);
}

// As many doubles as there are lanes, times a power of two.
INLINE Vector load_scaled(const double *address, double factor) {
    typedef double Doubles __attribute__((vector_size(LANES * sizeof(double))));
    Doubles values;
    memcpy(&values, address, sizeof values);
    return __builtin_convertvector(values * factor, Vector);
}

INLINE Vector magnitude(Vector a) {
    return (Vector)((Bits)a & BY_PRECISION(INT64_MAX, INT32_MAX));
}

// a, negated where b is negative.
INLINE Vector times_sign(Vector a, Vector b) {
    return (Vector)((Bits)a ^ ((Bits)b & BY_PRECISION(INT64_MIN, INT32_MIN)));
}
#endif

INLINE Mask greater(Vector a, Vector b) {
    return less(b, a);
}

INLINE Mask is_number(Vector a) {
    return equal(a, a);
}

INLINE bool any(Mask mask) {
    return mask_lanes(mask) != 0;
}

INLINE bool all(Mask mask) {
    return mask_lanes(mask) == ALL_LANES;
}

// a / b, and zero where b is zero.
INLINE Vector ratio_or_zero(Vector a, Vector b) {
    return choose(equal(b, splat(0)), splat(0), a / b);
}

// The largest of `floor` and the given lanes.
INLINE double largest_lane(Vector a, unsigned lanes, double floor) {
    for (int lane = 0; lane < LANES; lane++) {
        floor = (lanes >> lane & 1) && lane_of(a, lane) > floor ? lane_of(a, lane) : floor;
    }
    return floor;
}

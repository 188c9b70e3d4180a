// Part of vector.h: declares the intrinsics of AVX2 or AVX-512F, and as few others as it can. To
// parse them all takes longer than to compile most kernels.
#pragma once

#if defined(VECTOR_EMULATED)

// Lets a CPU without AVX-512 test that build.
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512/blend.h>
#include <simde/x86/avx512/cast.h>
#include <simde/x86/avx512/cmp.h>
#include <simde/x86/avx512/max.h>
#include <simde/x86/avx512/min.h>
#include <simde/x86/avx512/shuffle.h>
#include <simde/x86/avx512/sqrt.h>
#include <simde/x86/avx512/test.h>
#include <simde/x86/avx512/unpackhi.h>
#include <simde/x86/avx512/unpacklo.h>
#ifndef _mm512_shuffle_f64x2 // SIMDe 0.7 lacks these aliases
#define _mm512_shuffle_f64x2 simde_mm512_shuffle_f64x2
#define _mm512_shuffle_f32x4 simde_mm512_shuffle_f32x4
#endif

#elif defined(INTRINSICS_IN_PARTS)

// The parts of immintrin.h ask for its guard, which has one name in GCC and another in Clang. No
// compiler promises that this works, so Sweeps.cmake tries it first.
// NOLINTBEGIN(bugprone-reserved-identifier)
#define _IMMINTRIN_H_INCLUDED
#define __IMMINTRIN_H
// NOLINTEND(bugprone-reserved-identifier)
#include <smmintrin.h>

#include <avxintrin.h>
#ifdef VECTOR_AVX512
#include <avx2intrin.h>
#include <avx512fintrin.h>
#endif
#undef _IMMINTRIN_H_INCLUDED
#undef __IMMINTRIN_H

#else
#include <immintrin.h>
#endif

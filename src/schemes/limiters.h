// Slope limiters. Each takes the differences on the two sides of a cell.
#pragma once

#include "core/method.h"
#include "core/physics/equations.h"

// The smaller of a and b if they agree in sign, else zero (Nessyahu and Tadmor 3.4b).
INLINE Vector minmod(Vector a, Vector b) {
    return max(min(a, b), min(max(a, b), splat(0)));
}

// minmod(a, b, c) for a c that has their sign if they agree.
INLINE Vector clamp_to_minmod(Vector c, Vector a, Vector b) {
    return min(max(c, min(max(a, b), splat(0))), max(min(a, b), splat(0)));
}

// MM{αa, ½(a + b), αb} (Nessyahu and Tadmor 3.13b): minmod for α = 1, MC for α = 2.
INLINE Vector generalised_minmod(Real alpha, Vector a, Vector b) {
    return alpha * clamp_to_minmod((0.5F / alpha) * (a + b), a, b);
}

// Half of the limited slope: the change from a cell's centre to its face.
INLINE Vector half_limited(Limiter limiter, Vector a, Vector b) {
    switch (limiter) {
    case LIMITER_MINMOD:
        return 0.5 * minmod(a, b);
    case LIMITER_MC:
        return clamp_to_minmod(0.25 * (a + b), a, b);
    case LIMITER_VANLEER: // ab/(a + b), without forming the product, which may underflow
        return minmod(a, b) * ratio_or_zero(max(magnitude(a), magnitude(b)), magnitude(a + b));
    case LIMITER_SUPERBEE:
        return clamp_to_minmod(times_sign(0.5 * max(magnitude(a), magnitude(b)), a), a, b);
    default:
        return 0.25 * (a + b);
    }
}

// The same value for MC, from magnitudes. CPUs have units for sign operations that min and max
// leave idle, so a loop is quickest with some of each.
INLINE Vector half_mc_by_signs(Vector a, Vector b) {
    const Vector first = magnitude(a), second = times_sign(b, a);
    return times_sign(max(min(min(first, second), 0.25 * (first + second)), splat(0)), a);
}

// Half of the limited slope of each variable of a cell, given with its two neighbours.
INLINE Primitive half_slopes(Limiter limiter, const Primitive w[3]) {
    Primitive half_slope;
    for (int k = 0; k < COMPONENTS; k++) {
        half_slope.q[k] = half_limited(limiter, w[1].q[k] - w[0].q[k], w[2].q[k] - w[1].q[k]);
    }
    return half_slope;
}

// The whole limited slope of each component.
INLINE Conserved limited_slopes(Limiter limiter, Conserved a, Conserved b) {
    for (int k = 0; k < COMPONENTS; k++) {
        a.q[k] = limiter == LIMITER_MINMOD ? minmod(a.q[k], b.q[k])
                                           : 2 * half_limited(limiter, a.q[k], b.q[k]);
    }
    return a;
}

// Harten's switch θ (5.8a): O(Δx) where the solution is smooth, near 1 at a jump.
INLINE Vector harten_switch(Vector a, Vector b) {
    return ratio_or_zero(magnitude(b - a), magnitude(a) + magnitude(b));
}

// The conservation law u_t + f(u)_x = 0 along one line, over vectors.
//
// Kernels are compiled once for the Euler equations and once for scalar laws. Both give the same
// functions, so a kernel names neither. Sums are grouped so that mirror symmetry is exact.
#pragma once

#include "core/physics/state.h"
#include "core/vector/vector.h"

#ifdef LAW_EULER
enum { COMPONENTS = 4 };
#else
enum { COMPONENTS = 1 };
#endif

// Code under this condition is left out of the builds for scalar laws.
#define IS_GAS (COMPONENTS > 1)

// Euler uses gamma. A scalar flux is f(u) = speed·u + curvature·u²/2.
typedef struct {
    Real gamma, speed, curvature;
} Law;

// One value per equation: conserved variables, their differences, fluxes or wave strengths.
typedef struct {
    Vector q[COMPONENTS];
} Conserved;

INLINE Conserved add(Conserved a, Conserved b) {
    for (int k = 0; k < COMPONENTS; k++) {
        a.q[k] += b.q[k];
    }
    return a;
}

INLINE Conserved subtract(Conserved a, Conserved b) {
    for (int k = 0; k < COMPONENTS; k++) {
        a.q[k] -= b.q[k];
    }
    return a;
}

INLINE Conserved scale_lanes(Vector factor, Conserved a) {
    for (int k = 0; k < COMPONENTS; k++) {
        a.q[k] *= factor;
    }
    return a;
}

INLINE Conserved scale(Real factor, Conserved a) {
    return scale_lanes(splat(factor), a);
}

INLINE Conserved mean(Conserved a, Conserved b) {
    return scale(0.5, add(a, b));
}

INLINE Conserved choose_state(Mask mask, Conserved if_set, Conserved otherwise) {
    for (int k = 0; k < COMPONENTS; k++) {
        if_set.q[k] = choose(mask, if_set.q[k], otherwise.q[k]);
    }
    return if_set;
}

INLINE Conserved uniform_state(Real value) {
    Conserved u;
    for (int k = 0; k < COMPONENTS; k++) {
        u.q[k] = splat(value);
    }
    return u;
}

#ifdef LAW_EULER
#include "core/physics/equations_euler.h"
#else
#include "core/physics/equations_scalar.h"
#endif

INLINE Conserved physical_flux(Law law, Conserved u) {
    return flux_of(law, u, to_primitive(law, u));
}

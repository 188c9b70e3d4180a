// The state of one cell, for everything outside the kernels.
#pragma once

#include <float.h>
#include <math.h>
#include <stdbool.h>

typedef enum { EQUATIONS_EULER, EQUATIONS_BURGERS, EQUATIONS_ADVECTION } Equations;

typedef enum { PRECISION_DOUBLE, PRECISION_SINGLE } Precision;

static inline const char *precision_name(Precision precision) {
    return precision == PRECISION_SINGLE ? "single" : "double";
}

enum { DENSITY, MOMENTUM_X, MOMENTUM_Y, ENERGY, MAX_COMPONENTS };

enum { MAX_TRACERS = 8 };

// Conserved variables. A scalar law uses q[0] alone.
typedef struct {
    double q[MAX_COMPONENTS];
} State;

// Primitive variables of a gas.
typedef struct {
    double density, velocity_x, velocity_y, pressure;
} Gas;

// The pressure is positive when 2ρE > |m|². Asking for slightly more makes sure that it still is
// after the rounding in any formula for it.
#define ADMISSIBLE_FACTOR (2 - 0x1p-48)
#define SINGLE_ADMISSIBLE_FACTOR (2 - 0x1p-19F)

// Unlike fmax and fmin these are no calls. A NaN in `a` loses.
static inline double larger(double a, double b) {
    return a > b ? a : b;
}

static inline double smaller(double a, double b) {
    return a < b ? a : b;
}

static inline int equations_components(Equations equations) {
    return equations == EQUATIONS_EULER ? MAX_COMPONENTS : 1;
}

// A solid cell holds NaN, so the mask travels with the data through every copy and transpose.
// No accepted fluid state does.
static inline State state_solid(void) {
    return (State){{NAN, NAN, NAN, NAN}};
}

static inline bool state_is_solid(State state) {
    return isnan(state.q[0]);
}

// A sweep flushes them only in the cells that it updates, so skipping would change the result.
static inline State without_subnormals(State state) {
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        state.q[k] = fabs(state.q[k]) < DBL_MIN ? 0 : state.q[k];
    }
    return state;
}

// What each variable of a gas is large or small against. No momentum can pass its scale.
static inline State state_scales(State state) {
    const double momentum = sqrt(2 * state.q[DENSITY] * state.q[ENERGY]);
    return (State){{state.q[DENSITY], momentum, momentum, state.q[ENERGY]}};
}

static inline bool state_is_admissible(State state, Equations equations) {
    const double *q = state.q;
    if (equations != EQUATIONS_EULER) {
        return isfinite(q[0]);
    }
    const double product = ADMISSIBLE_FACTOR * q[DENSITY] * q[ENERGY];
    return q[DENSITY] > 0 && isfinite(product) &&
           product > q[MOMENTUM_X] * q[MOMENTUM_X] + q[MOMENTUM_Y] * q[MOMENTUM_Y];
}

// Whether a gas is admissible, and will still be when it is stored in that precision.
static inline bool state_survives_rounding(State state, Precision precision) {
    state.q[ENERGY] *=
        precision == PRECISION_SINGLE ? SINGLE_ADMISSIBLE_FACTOR - 1 : ADMISSIBLE_FACTOR - 1;
    return state_is_admissible(state, EQUATIONS_EULER);
}

// A tracer is meant to be a mass fraction, but any number that a float holds can be advected.
static inline bool mass_fraction_is_admissible(double mass_fraction) {
    return fabs(mass_fraction) < 1e30;
}

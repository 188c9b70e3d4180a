// Arithmetic on all four values of a State, two at a time. Compilers do not find that by
// themselves.
#pragma once

#include <string.h>

#include "core/vector/vector.h"
#include "split2d/walls/band.h"

_Static_assert(2 * LANES == MAX_COMPONENTS, "this is for files that are built once, for any CPU");

typedef struct {
    Vector low, high;
} Halves;

INLINE Halves halves_of(State state) {
    Halves halves;
    memcpy(&halves, &state, sizeof halves);
    return halves;
}

INLINE State state_of(Vector low, Vector high) {
    State state;
    memcpy(&state, &(Halves){low, high}, sizeof state);
    return state;
}

// a + factor·b
INLINE State state_plus(State a, double factor, State b) {
    return state_of(halves_of(a).low + factor * halves_of(b).low,
                    halves_of(a).high + factor * halves_of(b).high);
}

INLINE State state_minus(State a, State b) {
    return state_of(halves_of(a).low - halves_of(b).low, halves_of(a).high - halves_of(b).high);
}

INLINE State state_scaled(double factor, State a) {
    return state_of(factor * halves_of(a).low, factor * halves_of(a).high);
}

INLINE State state_times(State a, State b) {
    return state_of(halves_of(a).low * halves_of(b).low, halves_of(a).high * halves_of(b).high);
}

INLINE State state_over(State a, State b) {
    return state_of(halves_of(a).low / halves_of(b).low, halves_of(a).high / halves_of(b).high);
}

// A NaN in `a` loses.
INLINE State state_min(State a, State b) {
    return state_of(min(halves_of(a).low, halves_of(b).low),
                    min(halves_of(a).high, halves_of(b).high));
}

INLINE State state_max(State a, State b) {
    return state_of(max(halves_of(a).low, halves_of(b).low),
                    max(halves_of(a).high, halves_of(b).high));
}

INLINE State state_between(State a, State b) {
    return state_plus(a, 0.5, state_minus(b, a));
}

INLINE Bounds bounds_with(Bounds bounds, State state) {
    return (Bounds){state_min(state, bounds.least), state_max(state, bounds.greatest)};
}

INLINE State state_within(State state, Bounds bounds) {
    return state_min(state_max(state, bounds.least), bounds.greatest);
}

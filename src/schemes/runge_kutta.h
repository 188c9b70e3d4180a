// The method of lines: a scheme gives its fluxes, and this advances them in time.
#pragma once

#include "schemes/line.h"

// λ times the flux on `faces`, from the cell averages `u`.
typedef void FluxFunction(const Line *line, const Conserved *u, Span faces, Conserved *flux);

// `reach` is how many cells on either side of a face its flux depends on.
void runge_kutta_advance(const Line *line, FluxFunction *fluxes, int reach)
    PER_BUILD(runge_kutta_advance);

// A reconstruction that has lost positive density or pressure falls back to its cell's average.
INLINE Conserved admissible_or(Conserved reconstructed, Conserved average) {
    return choose_state(is_admissible(reconstructed), reconstructed, average);
}

// Turns a block of cells into a snapshot's quantities, as they are stored, in parallel.
#pragma once

#include "core/exact/norms.h"
#include "io/blocks.h"

// Why values cannot be stored as floats, as bits.
enum { MISFIT_LARGE = 1, MISFIT_SMALL = 2 };

typedef struct {
    const Problem *problem;
    const Field *cells;
    bool has_solid;
    State in_solids; // primitive values
    Precision precision;
    Box block;
    void *values[MAX_QUANTITIES];
    int misfits; // so far
} Quantities;

// The velocity of a plane has three components. Zero stands for a single value.
static inline int quantity_depth(const Grid *grid, int quantity) {
    return quantity == QUANTITY_VELOCITY && grid->dimensions == 2 ? 3 : 0;
}

void quantities_from_cells(Quantities *quantities);
// One component of any field, as it is.
void quantities_from_field(const Field *field, int component, Box block, Precision precision,
                           void *buffer);
// Turns doubles into the precision of the quantities where they lie, and notes any misfit.
void quantities_narrow(Quantities *quantities, double *values, int64_t count, bool is_positive);
// Also adds the block to `comparison`, unless that is NULL.
bool quantities_from_exact(Quantities *quantities, const Exact *exact, double time,
                           const Comparison *comparison, Error *error);

// The norms of a field's error against a reference, over its fluid cells.
#pragma once

#include "core/exact/exact.h"

// The quantities of a snapshot: density, velocity and pressure; or u alone.
enum { QUANTITY_VELOCITY = 1, MAX_QUANTITIES = 3 };

int quantity_count(Equations equations);
const char *quantity_name(Equations equations, int quantity);

// The mean and the largest size of the error. The velocity's is the length of a vector.
typedef struct {
    double l1[MAX_QUANTITIES], linf[MAX_QUANTITIES];
    // The mean over the reference's mean size. Infinite if only the latter is zero.
    double relative_l1[MAX_QUANTITIES];
} Norms;

// Both are collective.
bool norms_against_exact(const Exact *exact, const Field *cells, double time, Norms *norms,
                         Error *error);
// `finer` holds all rows of a finer grid on the same domain. It is averaged over each cell.
bool norms_against_finer(const Problem *problem, const Field *cells, const Field *finer,
                         Norms *norms, Error *error);

// The same in steps, for a caller that computes the reference's values anyway. Starting and taking
// the norms are collective.
typedef struct Tally Tally;
typedef struct {
    const Problem *problem;
    const Field *cells;
    Tally *tallies; // one for each row of each box, to be added in order
} Comparison;

// Call comparison_free whether or not this succeeds.
bool comparison_start(Comparison *comparison, const Problem *problem, const Field *cells,
                      Error *error);
// Takes the primitive values of a box from parallel_for_boxes, row by row, in any thread.
void comparison_add(const Comparison *comparison, Box box, const State *reference);
Norms comparison_norms(const Comparison *comparison);
void comparison_free(Comparison *comparison);

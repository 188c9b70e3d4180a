// The ghost cells of each side, tabulated so that a sweep can load them as vectors.
//
// A side is evaluated once, or once a step if it depends on time. One that depends on the interior
// is tabulated only for the time step's sake: each sweep evaluates it again from its own cells.
#pragma once

#include "core/field.h"
#include "core/problem.h"
#include "schemes/catalog.h"

// A ghost cell is its PickKind, then its state.
enum { GHOST_KIND, GHOST_STATE, GHOST_VALUES = GHOST_STATE + MAX_COMPONENTS };

typedef struct {
    Range lines;    // the rows or columns that end on this side, with the halo's
    int64_t pitch;  // of `values`
    double *values; // [depth - 1][GHOST_VALUES][line]
    double *rates;  // for each line, of its fastest ghost cell
    bool *changed;  // for each line, whether the last refresh changed it
    double *line_positions, depth_positions[MAX_HALO]; // the ghost cells' coordinates
} GhostTable;

typedef struct {
    const Problem *problem;
    int halo;
    bool evaluated;
    GhostTable tables[SIDE_COUNT]; // no values for a periodic side
    double rate;                   // of the fastest ghost cell
} Boundaries;

// The indices along an axis that hold real cells, of the grid or of its periodic images.
static inline Range existing_cells(const Problem *problem, Axis axis) {
    return problem->periodic[axis] ? (Range){INT64_MIN, INT64_MAX}
                                   : (Range){0, problem->grid.cells[axis]};
}

static inline double *ghost_values(const GhostTable *table, int64_t line, int depth, int value) {
    return table->values + ((depth - 1) * GHOST_VALUES + value) * table->pitch + line -
           table->lines.first;
}

bool boundaries_create(Boundaries *boundaries, const Problem *problem, Range rows, Error *error);
void boundaries_free(Boundaries *boundaries);

// Brings the tables to `time`. There is one evaluator for each thread.
bool boundaries_refresh(Boundaries *boundaries, const Field *field, double time,
                        Evaluator *const *evaluators, int threads, Error *error);
// The rate of the fastest ghost cell next to the grid at a later time, on the sides that depend on
// time. The tables stay as they are.
double boundaries_rate_ahead(const Boundaries *boundaries, const Field *field, double time,
                             Evaluator *evaluator);
// Those of `lines` from the first to the last whose ghost cells the last refresh changed.
Range boundaries_changed(const Boundaries *boundaries, Side side, Range lines);

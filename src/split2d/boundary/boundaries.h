// What the formula of each boundary gives, tabulated so that a sweep can load it as vectors.
//
// A boundary is evaluated once, or for each sweep if it depends on time. One that depends on the
// interior is tabulated only for the time step's sake: each sweep evaluates it again from its own
// cells.
#pragma once

#include "core/mesh/field.h"
#include "core/problem.h"
#include "schemes/catalog.h"
#include "split2d/parallel/work_queue.h"

// A ghost cell is its ChoiceKind, then its state.
enum { GHOST_KIND, GHOST_STATE, GHOST_VALUES = GHOST_STATE + MAX_COMPONENTS };

// What a boundary's states stand for.
typedef enum {
    BOUNDARY_UNIFORM,  // constant states, without areas or gravity, which fill the ghost cells
    BOUNDARY_SOLUTION, // states that vary along the lines: the flow itself, as it goes on outside
    BOUNDARY_ON_FACE   // any other states: values on the face, which the sweep extends outwards
} BoundaryKind;

typedef struct {
    BoundaryKind kind;
    Range lines;    // the rows or columns that end on this boundary, with the halo's
    int depth;      // of the ghost cells that it holds
    double time;    // that they are for
    double lead;    // how far that is into the sweep, as a fraction of Δt
    int64_t pitch;  // of `values`
    double *values; // [depth - 1][GHOST_VALUES][line]
    double *rates;  // for each line, of its fastest ghost cell
    double rate;    // the largest of those
    bool *changed;  // for each line, whether it has changed since the last accepted step
    struct {
        double from, to;
        Range lines; // outside which nothing varies between those times
    } ahead;
} GhostTable;

typedef struct Boundaries {
    const Problem *problem;
    GhostTable tables[SIDE_COUNT]; // no values for a periodic boundary
    WorkQueue *queue;
} Boundaries;

static inline double *ghost_values(const GhostTable *table, int64_t line, int depth, int value) {
    return table->values + ((depth - 1) * GHOST_VALUES + value) * table->pitch + line -
           table->lines.first;
}

// A step may start or end on the very time at which a boundary switches, so it looks just inside.
static inline double just_after(double time) {
    return fmax(time * (1 + 0x1p-44), 1e-100);
}

static inline double just_before(double time) {
    return time * (1 - 0x1p-44);
}

bool boundaries_create(Boundaries *boundaries, const Problem *problem, Range rows, WorkQueue *queue,
                       Error *error);
void boundaries_free(Boundaries *boundaries);

// Brings the tables to the start of a step.
bool boundaries_start_step(Boundaries *boundaries, const Field *field, double time, Error *error);
// Then, once its length is known, to the times that its sweeps need.
bool boundaries_set_sweeps(Boundaries *boundaries, const Field *field, double time, double end,
                           Axis first_axis, Error *error);
void boundaries_accept(Boundaries *boundaries);

// The rate of the fastest ghost cell.
double boundaries_rate(const Boundaries *boundaries);

// Where a boundary's formula is evaluated for a ghost cell.
Point boundary_point(const Boundaries *boundaries, Side side, int64_t line, int depth, double time);
// What it may give on some lines over a time.
StateBounds boundary_bounds(const Boundaries *boundaries, Side side, Range lines, double from,
                            double to);
// A range of lines outside which it stays the same over a time.
Range boundary_varying_lines(const Boundaries *boundaries, Side side, double from, double to);
// Finds such ranges for several steps of about this length at once. It only saves time.
void boundaries_look_ahead(Boundaries *boundaries, double time, double dt);
// The interior cell that a line ends in; solid if it is another rank's.
State boundary_inside(const Problem *problem, const Field *field, Side side, int64_t line);

// events.c. The first time between two at which a boundary switches all at once, or else `to`.
double boundaries_next_switch(const Boundaries *boundaries, double from, double to);
// Shortens a step until it passes over nothing else that this rank's boundaries do.
double boundaries_resolve_step(const Boundaries *boundaries, const Field *field, double time,
                               double dt);

// The input's formulas as functions that the solver can call, and the points at which it does.
#pragma once

#include "core/interval.h"
#include "core/mesh/grid.h"
#include "core/physics/eos.h"

// The formulas that choose a state. The first four are the boundaries.
typedef enum { ROLE_INITIAL = SIDE_COUNT, ROLE_EXACT, ROLE_COUNT } Role;

typedef struct {
    double position[2];
    double time;
    State inside; // for a boundary, the flow just inside it
} Point;

typedef enum { CHOSEN_STATE, CHOSEN_WALL, CHOSEN_OUTFLOW } ChoiceKind;

typedef struct {
    ChoiceKind kind;
    int index; // of the state
    State state;
} Choice;

// Many points. `inside` is NULL where it may be anything.
typedef struct {
    Interval position[2], time;
    const State *inside;
} Region;

// What a formula can choose in a region.
typedef struct {
    Interval q[MAX_COMPONENTS]; // over the states; zero if there are none
    unsigned jumps;             // as in an Interval
    bool is_uniform;            // it is the same everywhere
} StateBounds;

enum { MAX_STATES = 200 };

// A number that depends on the position. Any thread may evaluate it. Without a function it is zero.
typedef struct {
    double (*value)(const void *source, const Point *point);
    const void *source;
    unsigned uses;
    const char *origin; // where the user wrote it, for messages
} Formula;

static inline double formula_value(const Formula *formula, const Point *point) {
    return formula->value ? formula->value(formula->source, point) : 0;
}

// The states, and the formulas that choose among them. Any thread may call these functions, with
// `source` as their first argument.
typedef struct {
    const void *source;
    Choice (*choice_at)(const void *source, int role, const Point *point);
    StateBounds (*bounds_of)(const void *source, int role, const Region *region);
    Interval (*solid_bounds)(const void *source, const Region *region);
    // Of a tracer in a state, and in all that a formula can choose in a region.
    double (*mass_fraction)(const void *source, int state, int tracer, const Point *point);
    Interval (*mass_fraction_bounds)(const void *source, int role, int tracer,
                                     const Region *region);
    unsigned mass_fractions_use[ROLE_COUNT];
    unsigned uses[ROLE_COUNT];       // without the tracers, which do not affect the flow
    unsigned states_use[ROLE_COUNT]; // the same without the conditions that choose among them
    const char *const *state_names;
    const bool *initial_states; // for each state, whether the initial formula names it
    int state_count;
    const char *origin[ROLE_COUNT], *step_origin;
} Formulas;

static inline Choice formulas_choice(const Formulas *formulas, int role, const Point *point) {
    return formulas->choice_at(formulas->source, role, point);
}

static inline StateBounds formulas_bounds(const Formulas *formulas, int role,
                                          const Region *region) {
    return formulas->bounds_of(formulas->source, role, region);
}

// The centres of some cells, with a margin against rounding.
Region cells_region(const Grid *grid, Box cells, Interval time);
Point cell_point(const Grid *grid, int64_t column, int64_t row, double time);

// The centre of the ghost cell `depth` cells outside a boundary (1 is the nearest), on a line
// across it.
Point ghost_point(const Grid *grid, Side side, int64_t line, int depth, double time);
// The interior cell next to that boundary.
void edge_cell(const Grid *grid, Side side, int64_t line, int64_t cell[2]);

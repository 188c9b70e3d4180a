// A problem, as the solver sees it: numbers, and formulas that it can evaluate.
#pragma once

#include "core/error.h"
#include "core/interval.h"
#include "core/mesh/grid.h"
#include "core/method.h"
#include "core/physics/state.h"

typedef enum { SPLITTING_STRANG, SPLITTING_GODUNOV } Splitting;
typedef enum { SYMMETRY_PLANAR, SYMMETRY_AXIAL } Symmetry;
typedef enum { WALLS_AUTO, WALLS_CUT_CELL, WALLS_STAIRCASE } Walls;
typedef enum { SAMPLING_AVERAGE, SAMPLING_CENTER } Sampling;
typedef enum {
    EXACT_RIEMANN,
    EXACT_CHARACTERISTICS,
    EXACT_NOZZLE,
    EXACT_STATE,
    EXACT_NONE
} ExactKind;

// The formulas that pick a state. The first four are the sides.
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

// What a formula can pick in a region.
typedef struct {
    Interval q[MAX_COMPONENTS]; // over the states; zero if there are none
    unsigned jumps;             // as in an Interval
    bool is_uniform;            // it is the same everywhere
} StateBounds;

enum { MAX_STATES = 200 };

// Any thread may call these functions, with `source` as their first argument.
typedef struct {
    const void *source;
    Choice (*choice_at)(const void *source, int role, const Point *point);
    double (*solid)(const void *source, const Point *point); // nonzero in a solid
    double (*area)(const void *source, const Point *point);
    StateBounds (*bounds_of)(const void *source, int role, const Region *region);
    Interval (*solid_bounds)(const void *source, const Region *region);
    double (*gravity)(const void *source, Axis axis, const Point *point);
    // A tracer's share of the mass in a state, and in all that a formula can pick in a region.
    double (*mass_fraction)(const void *source, int state, int tracer, const Point *point);
    Interval (*mass_fraction_bounds)(const void *source, int role, int tracer,
                                     const Region *region);
    unsigned gravity_uses[2], mass_fractions_use[ROLE_COUNT];
    unsigned uses[ROLE_COUNT];       // without the tracers, which leave the flow alone
    unsigned states_use[ROLE_COUNT]; // the same without the conditions that pick among them
    const char *const *state_names;
    const bool *initial_states; // for each state, whether the initial formula names it
    int state_count;
    // Where the user wrote each formula, for messages.
    const char *origin[ROLE_COUNT], *solid_origin, *area_origin, *step_origin, *gravity_origin[2];
} Formulas;

typedef struct {
    double end, cfl;
    double dt;                      // zero unless fixed
    double steady, steady_relative; // zero unless the run stops at a steady state
    int64_t max_steps;              // INT64_MAX for no limit
    Splitting splitting;
    Axis first_sweep;
} TimeControl;

static inline bool stops_when_steady(const TimeControl *control) {
    return control->steady > 0 || control->steady_relative > 0;
}

enum { MAX_PROBES = 1000 };

typedef struct {
    const char *name, *origin;
    double position[2];
} Probe;

typedef struct {
    Equations equations;
    double gamma, gas_constant;
    double speed[2]; // of advection
    Grid grid;
    bool periodic[2];
    Symmetry symmetry; // about the x axis, the area is 2πy
    Walls walls;       // as asked for
    bool has_solid, has_cut_cell_walls, has_area;
    Axis area_axis; // that the area varies along
    bool has_gravity[2];
    int tracer_count, probe_count;
    const char *tracer_names[MAX_TRACERS];
    const Probe *probes;
    TimeControl time;
    const Scheme *scheme;
    SchemeOptions options;
    Precision precision;
    Sampling sampling;
    ExactKind exact;
    Formulas formulas;
} Problem;

typedef struct {
    char text[320];
} Phrase;

static inline SchemeNeeds problem_needs(const Problem *problem) {
    return scheme_needs(problem->scheme, &problem->options);
}

static inline bool problem_has_gravity(const Problem *problem) {
    return problem->has_gravity[AXIS_X] || problem->has_gravity[AXIS_Y];
}

// The speed of the fastest wave that a state sends along an axis.
double problem_signal_speed(const Problem *problem, State state, Axis axis);

// For messages.
Phrase describe_position(const Problem *problem, const double position[2]);
Phrase describe_cell(const Problem *problem, int64_t column, int64_t row);
// Keeps the first cell of a kind as minus its index in the grid, so that a maximum over the ranks
// finds it. `first` starts at -INFINITY.
void note_cell(const Problem *problem, const int64_t cell[2], double *first);
Phrase describe_noted_cell(const Problem *problem, double first);
Phrase describe_state(const Problem *problem, State state);
// Fills `error` with why a state is not admissible.
void explain_inadmissible(const Problem *problem, State state, Error *error);

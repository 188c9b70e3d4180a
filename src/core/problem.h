// A problem, as the solver sees it: numbers, and formulas that it can evaluate.
#pragma once

#include "core/error.h"
#include "core/formulas.h"
#include "core/method.h"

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
    Eos eos;
    double speed[2]; // of advection
    Grid grid;
    bool periodic[2];
    Symmetry symmetry; // about the x axis, the area is 2πy
    Walls walls;       // as asked for
    bool corner_fix;
    bool has_solid, has_cut_cell_walls, has_area;
    Axis area_axis; // that the area varies along
    Formula solid;  // nonzero in a solid
    Formula area, gravity[2];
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

static inline SchemeNeeds problem_needs(const Problem *problem) {
    SchemeNeeds needs = scheme_needs(problem->scheme, &problem->options);
    // A tracer's slice of gas may pass through one cell into the next, which has a slope.
    needs.halo = problem->tracer_count > 0 && needs.halo < 3 ? 3 : needs.halo;
    return needs;
}

static inline bool keeps_slopes(const Problem *problem) {
    return problem->grid.dimensions == 1 && problem_needs(problem).keeps_slopes;
}

// The indices along an axis that hold real cells, of the grid or of its periodic images.
static inline Range existing_cells(const Problem *problem, Axis axis) {
    return problem->periodic[axis] ? (Range){INT64_MIN, INT64_MAX}
                                   : (Range){0, problem->grid.cells[axis]};
}

static inline bool area_varies_along(const Problem *problem, Axis axis) {
    return problem->has_area && problem->area_axis == axis;
}

static inline bool has_gravity_along(const Problem *problem, Axis axis) {
    return problem->gravity[axis].value != NULL;
}

static inline bool problem_has_gravity(const Problem *problem) {
    return has_gravity_along(problem, AXIS_X) || has_gravity_along(problem, AXIS_Y);
}

static inline double gas_velocity(Gas gas, Axis axis) {
    return axis == AXIS_X ? gas.velocity_x : gas.velocity_y;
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

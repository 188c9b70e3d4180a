// The band's solver: two half steps of unsplit MUSCL-Hancock, in double precision and true units.
// Half steps keep an unsplit method stable at the Δt of the sweeps.
//
// On the seam it takes the sweeps' fluxes, so the whole is conservative. Every rank advances all of
// the band, and so gets the same bits.
#pragma once

#include <float.h>

#include "split2d/step.h"
#include "split2d/walls/seam.h"

// Primitive variables are held in a State too, as (ρ, u, v, p). So are mass fractions, by fours.
enum { VELOCITY = MOMENTUM_X, GAS_PRESSURE = ENERGY, TRACER_SETS = MAX_TRACERS / MAX_COMPONENTS };

// Every volume's state at one time.
typedef struct {
    State *conserved, *primitive, *fractions[TRACER_SETS];
} Level;

enum { LEVEL_START, LEVEL_MIDDLE, LEVEL_END, LEVEL_COUNT };

// A volume's linear profile of the primitive variables.
typedef struct {
    State centre, slopes[2];
    double sound;
    bool is_along_shock[2]; // a strong shock runs along that axis
    bool is_first_order;    // after a repair
} Profile;

typedef struct {
    State least, greatest;
} Bounds;

typedef enum {
    VOLUME_SOUND,
    VOLUME_NONCONSERVATIVE, // gravity has accelerated it at constant pressure
    VOLUME_FAILED
} Outcome;

typedef struct {
    Mesh mesh;
    Seam seam;
    Level levels[LEVEL_COUNT];
    Profile *profiles;
    State *fluxes; // for each face: times its area and its half step's λ
    uint8_t *outcomes;
    double *rates;         // of each volume's fastest wave, after a step
    State *face_fractions; // of one set of tracers
    Bounds *bounds[TRACER_SETS];
    int *parted_members;           // for each row of the solution's parted gas
    bool starts_nonconservatively; // merging cold gas has ignored its potential
    // What the ranks share. A row for each member's values in the fields, then the seam's records.
    double *readings;
    int row_length;
} Band;

// One half step.
typedef struct {
    const Problem *problem;
    const Physics *physics;
    const Band *band;
    const Level *from, *to;
    const Field *fields; // by FieldId
    const struct Boundaries *boundaries;
    double time, dt;  // its middle, and its length
    double lambda[2]; // that length over the cells' sides
    int tracer_set;
    Report *report;
} Stage;

static inline Band *band_of(const Physics *physics) {
    return physics->states[MODULE_walls];
}

static inline int tracer_sets(const Problem *problem) {
    return (int)divide_up(problem->tracer_count, MAX_COMPONENTS);
}

static inline Gas gas_of(State primitive) {
    return (Gas){primitive.q[0], primitive.q[1], primitive.q[2], primitive.q[3]};
}

static inline void set_state(const Problem *problem, const Level *level, int volume, State state) {
    level->conserved[volume] = state;
    level->primitive[volume] = primitive_values(state, EQUATIONS_EULER, problem->eos);
}

// The test of positivity multiplies density by energy, and below this that product loses digits.
static inline bool is_vacuum(const Stage *stage, State state) {
    const Units units = stage->physics->solution->cells.units;
    const double product = state.q[DENSITY] * state.q[ENERGY];
    return stage->problem->precision == PRECISION_SINGLE
               ? product < FLT_MIN / FLT_EPSILON * units.density * unit_of(units, ENERGY)
               : product < DBL_MIN / DBL_EPSILON;
}

static inline bool fields_can_hold(const Stage *stage, State state) {
    return state_survives_rounding(state, stage->problem->precision) && !is_vacuum(stage, state);
}

static inline double mass_leaving(const Band *band, Link link) {
    return (1 - 2 * link.side) * band->fluxes[link.face].q[DENSITY];
}

static inline int tracers_in_set(const Problem *problem, int set) {
    return (int)index_min(problem->tracer_count - set * MAX_COMPONENTS, MAX_COMPONENTS);
}

// A row of values has the conserved variables, or their fluxes, and then the mass fractions.
static inline State state_in_row(const double *row) {
    return (State){{row[0], row[1], row[2], row[3]}};
}

static inline State fractions_in_row(const Problem *problem, const double *row, int set) {
    State fractions = {{0}};
    for (int k = 0; k < tracers_in_set(problem, set); k++) {
        fractions.q[k] = row[(1 + set) * MAX_COMPONENTS + k];
    }
    return fractions;
}

// λ times the sweeps' flux through a face of the seam, and the mass fractions in it.
static inline double *seam_record(const Band *band, int face) {
    return band->readings +
           (band->mesh.members.count + face - band->mesh.first_seam_face) * band->row_length;
}

// Call band_free whatever happens. Collective, but the ranks must then agree on the result.
bool band_create(Band *band, const Problem *problem, const Solution *solution, Error *error);
void band_free(Band *band);

// A stage without length, from a level to itself.
Stage stage_at(const Physics *physics, int level, const Field *fields);

// Runs `pass` on parts of a range, in all threads.
typedef void Pass(const Stage *stage, Items items);
void run_pass(const Stage *stage, Items items, Pass *pass);

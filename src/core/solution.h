// A run's state: all that the next step depends on, and its counts so far.
#pragma once

#include "core/geometry/cut_cells.h"
#include "core/mesh/field.h"

typedef struct {
    int64_t step;
    double time;
    double dt; // of the last step
    int64_t fallback_faces, retried_steps;
    double largest_courant; // of any accepted sweep
} Clock;

// What the monitor remembers. Checkpoints store it as /watch, a row of doubles in this order.
typedef struct {
    double step, time;        // of its last check
    double longest_dt;        // of the means between checks
    double raised;            // the bits of warnings.def
    double relative_residual; // of the last step; infinite if it was not measured
    double rate;              // of the fastest wave after the last step
    double unused;
} MonitorState;

typedef enum {
#define FIELD(name, ...) FIELD_##name,
#include "core/fields.def"
    FIELD_COUNT
} FieldId;

enum {
    IS_CONSERVED = 1, // it has the components and the units of the conserved variables
    IS_ADVANCED = 2   // a step reads it with its halo, and writes a second copy
};

// A row of fields.def.
typedef struct {
    int components;
    unsigned flags;
    int checksum;
    const char *prefix;
    const char *const *names;
} FieldInfo;

FieldInfo field_info(const Problem *problem, FieldId id);

// Where the first fields came from.
typedef enum {
    ORIGIN_FORMULA,
    ORIGIN_FILE,
    ORIGIN_CHECKPOINT,
    ORIGIN_SPLIT_CUT_CELLS // a checkpoint of version 1.1, whose solids may be too thick
} Origin;

typedef struct {
    Origin origin;
    Clock clock;
    MonitorState monitor;
    Units units; // of single precision; zero until they are chosen
    union {
        Field fields[FIELD_COUNT];
        struct {
#define FIELD(name, ...) Field name;
#include "core/fields.def"
        };
    };
    bool earlier_is_odd; // it has the odd step at which a resume first asked for a steady state
    bool has_solid;      // on any rank
    CutCells cuts;
} Solution;

// One row of the history. A scalar law has its least and greatest u for the two extremes.
typedef struct {
    double step, time, dt;
    double totals[MAX_COMPONENTS];
    double least_density, least_pressure;
    double residual;
    double force[2];             // of the pressure on all solids
    double tracers[MAX_TRACERS]; // their masses
} Diagnostics;

static inline Gas cell_gas(const Problem *problem, const Field *cells, const int64_t cell[2]) {
    return gas_from_state(field_get(cells, cell[AXIS_X], cell[AXIS_Y]), problem->eos);
}

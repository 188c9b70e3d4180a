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

// What the look-out for trouble remembers. A checkpoint holds it as a row of doubles.
typedef struct {
    double step, time;        // of its last look
    double longest_dt;        // of the means between looks
    double raised;            // the warnings so far, as bits
    double relative_residual; // of the last step; infinite if it was not measured
    double rate;            // of the fastest wave after the last step, before its walls were calmed
    double staircase_steps; // that were taken with the walls square to each sweep
} Watch;

typedef struct {
    Clock clock;
    Watch watch;
    Units units; // of single precision; zero until they are chosen
    Field cells;
    bool has_solid; // on any rank
    CutCells cuts;
    // These have memory only when the problem needs them.
    Field tracers;       // a component for each: its share of the mass, or zero in a solid
    Field slopes;        // for a 1D scheme that keeps its slopes
    Field earlier;       // the cells at the last even step, for the residual of alternating sweeps
    bool earlier_is_odd; // it has the odd step at which a resume first asked for a steady state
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

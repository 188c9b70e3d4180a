// The fluxes of split cut cells, after Klein, Bates and Nikiforakis (2009) and Gokhale, Nikiforakis
// and Klein (2018). States are in a sweep's frame, with MOMENTUM_X along it, and fluxes include λ.
#pragma once

#include "core/geometry/cut_cells.h"
#include "split2d/step.h"

typedef struct {
    const Problem *problem;
    Axis axis;
    double lambda, lambda_across;
    double courant; // of the grid's fastest wave
    bool positivity_retry;
    bool diffusive; // cut cells' faces take local Lax-Friedrichs fluxes
    bool borrows;   // the gas on a wall comes from upwind, not from the cell itself
} CutSweep;

// After two failed attempts, cut cells give up their slip too.
static inline bool falls_back_to_staircase(const Step *step) {
    return step->positivity_retry && step->attempt > 2;
}

// A cell as one of its faces sees it.
typedef struct {
    const CutCell *cut; // NULL for a whole cell
    Side side;          // of the cell, that the face is
    State state;
    // What its update is measured from: the wall's flux, or the kernel's for a whole cell.
    State base;
} FaceCell;

// A cut cell, and the neighbours that its wall faces: along the sweep, and across it.
typedef struct {
    State own, facing[2];
} WallStencil;

// Both sweeps must give the same `start`, the cells before the step. Then the mass and energy that
// they pass through the wall cancel.
State wall_flux(const CutSweep *sweep, const CutCell *cut, const WallStencil *start, State now);

// Under gravity a cell's values stand for its centre. This carries them to a face, where a unit of
// mass has gained the energy `potential_drop`. A cut cell then needs no other source: its weight is
// what the pressures on its faces and its wall leave over.
void extrapolate_to_face(const CutSweep *sweep, FaceCell *cell, double potential_drop);

// For the cell on either side, the face's area times the excess of its flux over that cell's base.
// Found so, it shrinks with a sliver, and rounding is not magnified.
void cut_face_excess(const CutSweep *sweep, const FaceCell cells[2], State kernel_flux,
                     State excess[2]);

// Of a cut cell, or for NULL of a whole one in that row.
static inline double cut_cell_volume(const Problem *problem, const CutCell *cut, int64_t row) {
    return cut ? cut->volume : radial_weight(problem, (double)row + 0.5);
}

static inline State state_plus(State a, double factor, State b) {
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        a.q[k] += factor * b.q[k];
    }
    return a;
}

// A cut cell's wall flux is that of the step's start, in both sweeps. Where a wave crosses more
// than about half a cell in a step, that lets short waves grow along the wall. So after such a
// step, cut cells share some pressure, momentum and gas with their neighbours.
#pragma once

#include "core/solution.h"
#include "split2d/gravity/gravity.h"

// An open face of a cut cell.
typedef struct {
    int64_t cells[2][2];
    double shares[2];      // of each cell's volume, that it can exchange in a step
    double smallness;      // from 0, to 1 if either is a sliver
    double potential_drop; // gravity's work on a unit of mass, from the first cell to the second
    State transfer;        // to the first, for a share of one
    double tracers[MAX_TRACERS]; // of the gas that moves
} Link;

typedef struct {
    Link *links; // those that touch this rank's cells
    int64_t count;
} WallDamping;

bool wall_damping_create(WallDamping *damping, const Physics *physics, Error *error);
void wall_damping_free(void *damping);
// The halos of the cells, of the tracers and of the cells `before` the step must be filled.
void damp_at_walls(const WallDamping *damping, const Problem *problem, const Solution *solution,
                   const Field *before, double dt);
// Whether a stream is so fast and diagonal that short waves may still grow in it. Collective.
bool stream_outruns_damping(const WallDamping *damping, const Problem *problem, const Field *cells,
                            double dt);

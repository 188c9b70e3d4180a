// The acceleration of gravity, as the sweeps need it: as a lift, the work that it does on a unit of
// mass over half a cell. That is g·Δx/2.
#pragma once

#include "core/mesh/field.h"
#include "core/problem.h"

// A zeroed one is no gravity.
typedef struct {
    double uniform[2];
    Field varying[2]; // with memory only where the lift varies; its margins are filled
    double rate;      // the largest |g|/Δx, on any rank
} Gravity;

double gravity_bytes(const Problem *problem);
// The cells show the solids, where gravity may be anything. Collective.
bool gravity_create(Gravity *gravity, const Problem *problem, const Field *cells, Error *error);
void gravity_free(Gravity *gravity);

static inline double gravity_potential_drop(const Gravity *gravity, Axis axis,
                                            const int64_t cell[2]) {
    const Field *potential_drops = &gravity->varying[axis];
    return potential_drops->memory ? field_value(potential_drops, cell[AXIS_X], cell[AXIS_Y], 0)
                                   : gravity->uniform[axis];
}

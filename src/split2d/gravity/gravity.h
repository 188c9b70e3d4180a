// The acceleration of gravity, as the sweeps need it: the potential difference g·Δx/2 by which a
// unit of mass drops over half a cell.
#pragma once

#include "split2d/check.h"

typedef struct {
    double uniform[2];
    Field varying[2];    // with memory only where it varies; its halo is filled
    double acceleration; // the largest |g|/Δx, on any rank
} Gravity;

static inline Gravity *gravity_of(const Physics *physics) {
    return physics->states[MODULE_gravity];
}

// Zero without gravity.
static inline double gravity_potential_drop(const Physics *physics, Axis axis,
                                            const int64_t cell[2]) {
    const Gravity *gravity = gravity_of(physics);
    return !gravity ? 0
           : gravity->varying[axis].memory
               ? field_value(&gravity->varying[axis], cell[AXIS_X], cell[AXIS_Y], 0)
               : gravity->uniform[axis];
}

// atmosphere.c
void check_atmosphere(const Check *check);

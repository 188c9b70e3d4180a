// The linear profiles in the band's volumes.
#pragma once

#include "split2d/walls/state_algebra.h"

// The share of ρ, c or p by which smooth flow may change in a fraction of a cell. With none the
// supersonic vortex has six times its error, and more changes nothing there.
#define SMOOTH_CHANGE 0.03

// Slopes, for each cell's side, that make no new extreme at a volume's open faces.
void limit_slopes(const Mesh *mesh, int volume, const State *values, State slopes[2]);
// At the middle of the stage, from its `from` level.
void find_profile(const Stage *stage, int volume);

INLINE State linear_value(State centre, const State slopes[2], const double offset[2]) {
    return state_plus(state_plus(centre, offset[AXIS_X], slopes[AXIS_X]), offset[AXIS_Y],
                      slopes[AXIS_Y]);
}

// Where a profile is not positive, the volume's mean stands in.
INLINE State value_at(const Stage *stage, int volume, const double offset[2]) {
    const Profile *profile = &stage->band->profiles[volume];
    const State value = linear_value(profile->centre, profile->slopes, offset);
    return value.q[DENSITY] > 0 && value.q[GAS_PRESSURE] > 0 ? value
                                                             : stage->from->primitive[volume];
}

// What crosses the faces of the band's volumes, from their profiles.
#pragma once

#include "split2d/walls/slopes.h"

void find_fluxes(const Stage *stage, Items faces);
// What the boundary beyond a face chooses, and the point for which it does.
Choice choice_beyond(const Stage *stage, const Face *face, Point *point);

static inline double speed_from_wall(Gas gas, const WallFace *wall) {
    return gas.velocity_x * wall->normal[AXIS_X] + gas.velocity_y * wall->normal[AXIS_Y];
}

// The flux of momentum between a gas and its image. Gas that leaves faster than Mach 2 is held back
// by HLLC's tension, ρc times its speed, as at the sweeps' walls. Else it would leave a vacuum that
// no number holds. Any lower Mach number heats the gas behind corners, and at 20 floats still fail.
static inline double wall_flux(Gas gas, double away, Eos eos) {
    const double sound = gas_sound_speed(gas, eos);
    return pressure_on_wall(gas, away, eos) - gas.density * sound * larger(away - 2 * sound, 0);
}

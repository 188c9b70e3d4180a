// What crosses the faces of the band's volumes, from their profiles.
#pragma once

#include "split2d/walls/slopes.h"

void find_fluxes(const Stage *stage, Items faces);
// What the boundary beyond a face chooses, and the point for which it does.
Choice choice_beyond(const Stage *stage, const Face *face, Point *point);

// That of the Riemann problem between the gas on a wall and its image.
static inline double wall_pressure(const Stage *stage, int volume, const WallFace *wall) {
    const Gas gas = gas_of(value_at(stage, volume, wall->offset));
    return pressure_on_wall(
        gas, gas.velocity_x * wall->normal[AXIS_X] + gas.velocity_y * wall->normal[AXIS_Y],
        stage->problem->eos);
}

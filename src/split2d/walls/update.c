// A volume that would lose positivity takes first-order HLL fluxes on its faces, and its neighbours
// are updated again. If that is not enough, it is mixed with them.
#include "split2d/walls/update.h"

#include "split2d/walls/fluxes.h"
#include "split2d/walls/mass_fractions.h"
#include "split2d/walls/mixing.h"
#include "split2d/walls/slopes.h"

// The volume's own pressure is taken from every face. That leaves gas at rest exactly so, and
// supplies the source p/r about an axis.
static inline State net_outflow(const Stage *stage, int index) {
    const Band *band = stage->band;
    const Mesh *mesh = &band->mesh;
    const Volume *volume = &mesh->volumes.items[index];
    const double pressure = band->profiles[index].centre.q[GAS_PRESSURE];
    State loss = {{0}};
    double push_x = 0, push_y = 0;
    for (int i = volume->links.first; i < volume->links.end; i++) {
        const Link link = mesh->links.items[i];
        const Face *face = &mesh->faces.items[link.face];
        const double sign = 1 - 2 * link.side,
                     push = sign * (stage->lambda[face->axis] * face->area * pressure);
        loss = state_plus(loss, sign, band->fluxes[link.face]);
        push_x += push * (1 - (int)face->axis);
        push_y += push * (int)face->axis;
    }
    for (int i = volume->walls.first; i < volume->walls.end; i++) {
        const WallFace *wall = &mesh->walls.items[i];
        const Gas gas = gas_of(value_at(stage, index, wall->offset));
        const double excess =
            wall_flux(gas, speed_from_wall(gas, wall), stage->problem->eos) - pressure;
        push_x += stage->lambda[AXIS_X] * wall->area[AXIS_X] * excess;
        push_y += stage->lambda[AXIS_Y] * wall->area[AXIS_Y] * excess;
    }
    return state_minus(loss, state_of((Vector){0, push_x}, (Vector){push_y, 0}));
}

// A wall stops the gas that moves across a gap at the rate (shock speed)·ΣA/V. A stage can afford
// to stop half of it, since its open faces damp it too. Beyond that, the change of that velocity is
// divided by the excess, as an implicit step would do. Mass, energy and steady states are
// untouched.
static State with_stiff_walls(const Stage *stage, int index, State state) {
    const Volume *volume = &stage->band->mesh.volumes.items[index];
    const double *velocity = &stage->from->primitive[index].q[VELOCITY];
    const double ways[2][2] = {{volume->narrowest[0], volume->narrowest[1]},
                               {-volume->narrowest[1], volume->narrowest[0]}};
    for (int i = 0; i < 2 && volume->confinement[i] > 0; i++) {
        const double speed =
            velocity[AXIS_X] * ways[i][AXIS_X] + velocity[AXIS_Y] * ways[i][AXIS_Y];
        const double stiffness =
            2 * stage->dt * volume->confinement[i] *
            eos_shock_speed_bound(stage->problem->eos, stage->band->profiles[index].sound, speed);
        if (stiffness > 1) {
            const double change = state.q[MOMENTUM_X] * ways[i][AXIS_X] +
                                  state.q[MOMENTUM_Y] * ways[i][AXIS_Y] - state.q[DENSITY] * speed;
            state.q[MOMENTUM_X] -= (1 - 1 / stiffness) * change * ways[i][AXIS_X];
            state.q[MOMENTUM_Y] -= (1 - 1 / stiffness) * change * ways[i][AXIS_Y];
        }
    }
    return state;
}

// Gravity works on the mass fluxes, as in the sweeps. And as there, gas that is too cold for that
// work keeps its pressure instead, unless that fails too.
static State with_gravity(const Stage *stage, int index, State weightless, bool *conserves) {
    const Problem *problem = stage->problem;
    const Mesh *mesh = &stage->band->mesh;
    const Volume *volume = &mesh->volumes.items[index];
    const double impulse =
        0.5 * stage->dt * (stage->from->conserved[index].q[DENSITY] + weightless.q[DENSITY]);
    State gained = {{0, impulse * volume->gravity[AXIS_X], impulse * volume->gravity[AXIS_Y]}};
    for (int i = volume->links.first; i < volume->links.end; i++) {
        const Link link = mesh->links.items[i];
        gained.q[ENERGY] += mass_leaving(stage->band, link) *
                            mesh->faces.items[link.face].potential_drops[link.side] / volume->size;
    }
    const State state = with_stiff_walls(stage, index, state_plus(weightless, 1, gained));
    if (state_survives_rounding(state, problem->precision)) {
        return state;
    }
    Gas gas = gas_from_state(state, problem->eos);
    gas.pressure =
        gas_from_state(with_stiff_walls(stage, index, weightless), problem->eos).pressure;
    const State warmed = state_from_gas(gas, problem->eos);
    *conserves = !state_survives_rounding(warmed, problem->precision);
    return *conserves ? state : warmed;
}

static inline void update_volume(const Stage *stage, int index) {
    const Problem *problem = stage->problem;
    const Volume *volume = &stage->band->mesh.volumes.items[index];
    State state =
        state_plus(stage->from->conserved[index], -1 / volume->size, net_outflow(stage, index));
    bool conserves = true;
    if (problem_has_gravity(problem)) {
        state = with_gravity(stage, index, state, &conserves);
    } else if (volume->confinement[0] > 0) {
        state = with_stiff_walls(stage, index, state);
    }
    stage->band->outcomes[index] = !fields_can_hold(stage, state) ? VOLUME_FAILED
                                   : conserves                    ? VOLUME_SOUND
                                                                  : VOLUME_NONCONSERVATIVE;
    set_state(problem, stage->to, index, state);
}

static void find_profiles(const Stage *stage, Items volumes) {
    for (int i = volumes.first; i < volumes.end; i++) {
        find_profile(stage, i);
    }
}

static void update_volumes(const Stage *stage, Items volumes) {
    for (int i = volumes.first; i < volumes.end; i++) {
        update_volume(stage, i);
    }
}

// Makes the failed volumes first order. False if there is none left to make so.
static bool lower_failed_volumes(const Stage *stage) {
    const Band *band = stage->band;
    bool has_lowered = false;
    for (int i = 0; i < band->mesh.band_volumes; i++) {
        Profile *profile = &band->profiles[i];
        if (band->outcomes[i] != VOLUME_FAILED || profile->is_first_order) {
            continue;
        }
        const Items links = band->mesh.volumes.items[i].links;
        *profile =
            (Profile){stage->from->primitive[i], .sound = profile->sound, .is_first_order = true};
        for (const Link *link = &band->mesh.links.items[links.first];
             link < &band->mesh.links.items[links.end]; link++) {
            find_fluxes(stage, (Items){link->face, link->face + 1});
            stage->report->fallback_faces += link->face < band->mesh.first_seam_face;
        }
        has_lowered = true;
    }
    return has_lowered;
}

int advance_stage(Stage *stage) {
    const Band *band = stage->band;
    const Items volumes = {0, band->mesh.band_volumes};
    run_pass(stage, volumes, find_profiles);
    run_pass(stage, (Items){0, (int)band->mesh.faces.count}, find_fluxes);
    do {
        run_pass(stage, volumes, update_volumes);
    } while (lower_failed_volumes(stage));
    advect_fractions(stage);
    for (int i = 0; i < volumes.end; i++) {
        if (band->outcomes[i] == VOLUME_FAILED && !mix_with_neighbours(stage, i)) {
            return i;
        }
    }
    for (int i = 0; i < volumes.end; i++) {
        stage->report->events[MODULE_walls] |= band->outcomes[i] == VOLUME_NONCONSERVATIVE;
    }
    restore_fraction_bounds(stage);
    return NO_VOLUME;
}

// Regular cells have the slopes of the hancock kernel. Other volumes have least-squares slopes,
// limited after Barth and Jespersen (1989) at their open faces.
#include "split2d/walls/slopes.h"

#include "core/physics/shock_sensors.h"

// The monotonized central slope for a steepness of 2, and minmod for 1.
static inline State slope_between(State before, State own, State after, double steepness) {
    const State a = state_minus(own, before), b = state_minus(after, own), zero = {{0}};
    return state_within(state_scaled(0.5, state_plus(a, 1, b)),
                        (Bounds){state_scaled(steepness, state_min(state_max(a, b), zero)),
                                 state_scaled(steepness, state_max(state_min(a, b), zero))});
}

// The slopes so far, and the range of the stencil's values about the volume's own.
typedef struct {
    State slopes[2];
    Bounds spread;
} Fit;

INLINE void add_to_fit(Fit *fit, const Neighbour *neighbour, State rise) {
    fit->slopes[AXIS_X] = state_plus(fit->slopes[AXIS_X], neighbour->weights[AXIS_X], rise);
    fit->slopes[AXIS_Y] = state_plus(fit->slopes[AXIS_Y], neighbour->weights[AXIS_Y], rise);
    fit->spread = bounds_with(fit->spread, rise);
}

INLINE void keep_within(const Mesh *mesh, int volume, Fit fit, State slopes[2]) {
    const Bounds allowed = fit.spread;
    const Items links = mesh->volumes.items[volume].links;
    Bounds reached = allowed;
    for (int i = links.first; i < links.end; i++) {
        const Link link = mesh->links.items[i];
        const Face *face = &mesh->faces.items[link.face];
        if (face->volumes[!link.side] != NO_VOLUME) {
            const double *offset = face->offsets[link.side];
            reached =
                bounds_with(reached, state_plus(state_scaled(offset[AXIS_X], fit.slopes[AXIS_X]),
                                                offset[AXIS_Y], fit.slopes[AXIS_Y]));
        }
    }
    const State shares = state_min(state_over(allowed.least, reached.least),
                                   state_min(state_over(allowed.greatest, reached.greatest),
                                             (State){{1, 1, 1, 1}})); // 0/0 loses
    slopes[AXIS_X] = state_times(shares, fit.slopes[AXIS_X]);
    slopes[AXIS_Y] = state_times(shares, fit.slopes[AXIS_Y]);
}

void limit_slopes(const Mesh *mesh, int volume, const State *values, State slopes[2]) {
    const Volume *own = &mesh->volumes.items[volume];
    if (!own->is_regular) {
        Fit fit = {0};
        for (int i = own->neighbours.first; i < own->neighbours.end; i++) {
            const Neighbour *neighbour = &mesh->neighbours.items[i];
            add_to_fit(&fit, neighbour, state_minus(values[neighbour->volume], values[volume]));
        }
        keep_within(mesh, volume, fit, slopes);
        return;
    }
    const Neighbour *beside = &mesh->neighbours.items[own->neighbours.first];
    for (int axis = 0; axis < 2; axis++) {
        slopes[axis] = slope_between(values[beside[side_low(axis)].volume], values[volume],
                                     values[beside[side_high(axis)].volume], 2);
    }
}

static inline bool differ_by(double ratio, double a, double b) {
    return larger(a, b) > ratio * smaller(a, b);
}

static void mark_shocks(const Mesh *mesh, int volume, const State *gas, Profile *profile) {
    const Items items = mesh->volumes.items[volume].neighbours;
    for (int i = items.first; i < items.end; i++) {
        const Neighbour *neighbour = &mesh->neighbours.items[i];
        const double *own = gas[volume].q, *other = gas[neighbour->volume].q;
        profile->is_along_shock[axis_across(neighbour->axis)] |=
            differ_by(SHOCK_PRESSURE_RATIO, own[GAS_PRESSURE], other[GAS_PRESSURE]) &&
            differ_by(SHOCK_DENSITY_RATIO, own[DENSITY], other[DENSITY]);
    }
}

static inline State scales_of(const Profile *profile) {
    return (State){{profile->centre.q[DENSITY], profile->sound, profile->sound,
                    profile->centre.q[GAS_PRESSURE]}};
}

// It is in hydrostatic balance with its volume, and so many cells from it along an axis.
static State mirror_image(const Stage *stage, int volume, Axis axis, double cells) {
    const double gravity = stage->band->mesh.volumes.items[volume].gravity[axis];
    const Gas moved = gas_in_balance(gas_of(stage->from->primitive[volume]),
                                     gravity * cells * grid_spacing(&stage->problem->grid, axis));
    State image = {{moved.density, moved.velocity_x, moved.velocity_y, moved.pressure}};
    image.q[VELOCITY + axis] *= -1;
    return image;
}

// Beyond an open boundary the flow goes on as it comes from the `opposite` cell, within the widened
// bounds.
static State extended_image(const Stage *stage, int volume, int opposite) {
    const State *gas = stage->from->primitive,
                most = state_scaled(SMOOTH_CHANGE, scales_of(&stage->band->profiles[volume]));
    return state_plus(gas[volume], 1,
                      state_within(state_minus(gas[volume], gas[opposite]),
                                   (Bounds){state_scaled(-1, most), most}));
}

INLINE State gas_beside(const Stage *stage, const Neighbour beside[SIDE_COUNT], Side side) {
    const Neighbour *neighbour = &beside[side];
    return neighbour->image == IMAGE_NONE ? stage->from->primitive[neighbour->volume]
           : neighbour->image == IMAGE_MIRRORED
               ? mirror_image(stage, neighbour->volume, neighbour->axis, neighbour->image_offset)
               : extended_image(stage, neighbour->volume, beside[side ^ 1].volume);
}

// These two return whether the pressure is steep.
static bool find_regular_slopes(const Stage *stage, int volume, Profile *profile) {
    const Mesh *mesh = &stage->band->mesh;
    const Neighbour *beside = &mesh->neighbours.items[mesh->volumes.items[volume].neighbours.first];
    const State *own = &stage->from->primitive[volume]; // a copy would be stored piecemeal
    bool any_is_steep = false;
    for (int axis = 0; axis < 2; axis++) {
        const State before = gas_beside(stage, beside, side_low(axis)),
                    after = gas_beside(stage, beside, side_high(axis));
        const bool is_steep = fabs(after.q[GAS_PRESSURE] - before.q[GAS_PRESSURE]) >
                              STEEP_PRESSURE * own->q[GAS_PRESSURE];
        const bool is_in_shock = is_steep && before.q[VELOCITY + axis] - after.q[VELOCITY + axis] >
                                                 LEAST_SHOCK_MACH * profile->sound;
        profile->slopes[axis] = slope_between(before, *own, after, is_in_shock ? 1 : 2);
        any_is_steep |= is_steep;
    }
    return any_is_steep;
}

// The velocity across a wall falls to zero there, so its bounds include the gas's mirror images.
static Bounds spread_of_images(const Mesh *mesh, int volume, const double velocity[2]) {
    Bounds spread = {{{0}}};
    const Items walls = mesh->volumes.items[volume].walls;
    for (int i = walls.first; i < walls.end; i++) {
        const double *normal = mesh->walls.items[i].normal;
        const double change =
            -2 * (velocity[AXIS_X] * normal[AXIS_X] + velocity[AXIS_Y] * normal[AXIS_Y]);
        spread = bounds_with(spread, state_of((Vector){0, change * normal[AXIS_X]},
                                              (Vector){change * normal[AXIS_Y], 0}));
    }
    return spread;
}

// What a volume loses of its slopes is replaced by those of an isothermal atmosphere, with a scale
// height of at least four cells, as in the sweeps.
static void add_hydrostatic_slopes(const Stage *stage, int index, Profile *profile) {
    const Volume *volume = &stage->band->mesh.volumes.items[index];
    const double *own = profile->centre.q;
    for (int axis = 0; axis < 2; axis++) {
        const double rise = own[DENSITY] * volume->gravity[axis] *
                            grid_spacing(&stage->problem->grid, axis) / own[GAS_PRESSURE];
        profile->slopes[axis] = state_plus(
            profile->slopes[axis], (1 - volume->slope_share) * larger(smaller(rise, 0.25), -0.25),
            (State){{own[DENSITY], 0, 0, own[GAS_PRESSURE]}});
    }
}

static bool find_fitted_slopes(const Stage *stage, int volume, Profile *profile) {
    const Mesh *mesh = &stage->band->mesh;
    const Items items = mesh->volumes.items[volume].neighbours;
    const State *gas = stage->from->primitive, own = gas[volume];
    Fit fit = {.spread = spread_of_images(mesh, volume, &own.q[VELOCITY])};
    for (int i = items.first; i < items.end; i++) {
        const Neighbour *neighbour = &mesh->neighbours.items[i];
        add_to_fit(&fit, neighbour,
                   state_minus(neighbour->image ? mirror_image(stage, volume, neighbour->axis,
                                                               neighbour->image_offset)
                                                : gas[neighbour->volume],
                               own));
    }
    const double span = (fit.spread.greatest.q[GAS_PRESSURE] - fit.spread.least.q[GAS_PRESSURE]) /
                        own.q[GAS_PRESSURE];
    // Smooth flow has its extremes on the walls, where the limiter would be first order. So the
    // bounds are widened, but not across a strong shock.
    const State margin =
        state_scaled(SMOOTH_CHANGE * larger(smaller(2 - span, 1), 0), scales_of(profile));
    fit.spread =
        (Bounds){state_minus(fit.spread.least, margin), state_plus(fit.spread.greatest, 1, margin)};
    keep_within(mesh, volume, fit, profile->slopes);
    if (mesh->volumes.items[volume].slope_share < 1 && problem_has_gravity(stage->problem)) {
        add_hydrostatic_slopes(stage, volume, profile);
    }
    return span > STEEP_PRESSURE;
}

// Half of the stage, by the equations in primitive form.
static void predict(const Stage *stage, const Volume *volume, Profile *profile) {
    const Problem *problem = stage->problem;
    const double *w = profile->centre.q, *x = profile->slopes[AXIS_X].q,
                 *y = profile->slopes[AXIS_Y].q;
    const double half[2] = {0.5 * stage->lambda[AXIS_X], 0.5 * stage->lambda[AXIS_Y]};
    const double per_density = 1 / w[DENSITY];
    const double expansion =
        half[AXIS_X] * x[VELOCITY] +
        half[AXIS_Y] * (y[VELOCITY + 1] + w[VELOCITY + 1] * volume->per_radius);
    const State change = {
        {-w[DENSITY] * expansion,
         0.5 * stage->dt * volume->gravity[AXIS_X] - half[AXIS_X] * x[GAS_PRESSURE] * per_density,
         0.5 * stage->dt * volume->gravity[AXIS_Y] - half[AXIS_Y] * y[GAS_PRESSURE] * per_density,
         -eos_isentropic_exponent(problem->eos) * w[GAS_PRESSURE] * expansion}};
    profile->centre =
        linear_value(state_plus(profile->centre, 1, change), profile->slopes,
                     (double[]){-half[AXIS_X] * w[VELOCITY], -half[AXIS_Y] * w[VELOCITY + 1]});
}

void find_profile(const Stage *stage, int volume) {
    const Mesh *mesh = &stage->band->mesh;
    const Volume *own = &mesh->volumes.items[volume];
    const State *gas = stage->from->primitive;
    Profile *profile = &stage->band->profiles[volume];
    profile->centre = gas[volume];
    profile->sound = gas_sound_speed(gas_of(gas[volume]), stage->problem->eos);
    profile->is_along_shock[AXIS_X] = profile->is_along_shock[AXIS_Y] = false;
    profile->is_first_order = false;
    if (own->is_regular ? find_regular_slopes(stage, volume, profile)
                        : find_fitted_slopes(stage, volume, profile)) {
        mark_shocks(mesh, volume, gas, profile);
    }
    predict(stage, own, profile);
}

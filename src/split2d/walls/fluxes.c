#include "split2d/walls/fluxes.h"

#include <float.h>

#include "split2d/boundary/boundaries.h"

// A gas on one side of a face.
typedef struct {
    double density, normal, transverse, pressure, sound;
} FaceGas;

// Here a flux has the momentum along the face's axis first.
static inline State turned(State state, Axis axis) {
    return axis == AXIS_X ? state
                          : (State){{state.q[DENSITY], state.q[MOMENTUM_Y], state.q[MOMENTUM_X],
                                     state.q[ENERGY]}};
}

static inline FaceGas face_gas(State primitive, Axis axis, double sound) {
    const State w = turned(primitive, axis);
    return (FaceGas){w.q[0], w.q[1], w.q[2], w.q[3], sound};
}

static inline State conserved_of(FaceGas gas, Eos eos) {
    return state_from_gas((Gas){gas.density, gas.normal, gas.transverse, gas.pressure}, eos);
}

// f(U) - speed·U
static inline State flux_through_wave(FaceGas gas, double speed, Eos eos) {
    return state_plus((State){{0, gas.pressure, 0, gas.pressure * gas.normal}}, gas.normal - speed,
                      conserved_of(gas, eos));
}

// These two are the kernel's, with Davis's bounds on the waves: see schemes/riemann_flux.h.
static State hll_flux(FaceGas left, FaceGas right, Eos eos) {
    const double slow = smaller(smaller(left.normal - left.sound, right.normal - right.sound), 0),
                 fast = larger(larger(left.normal + left.sound, right.normal + right.sound), 0);
    const State from_left = flux_through_wave(left, slow, eos),
                from_right = flux_through_wave(right, fast, eos);
    return state_plus(state_scaled(fast / (fast - slow), from_left), -slow / (fast - slow),
                      from_right);
}

static inline State hllc_flux(FaceGas left, FaceGas right, Eos eos) {
    const double slow = smaller(left.normal - left.sound, right.normal - right.sound),
                 fast = larger(left.normal + left.sound, right.normal + right.sound);
    if (slow >= 0 || fast <= 0) {
        return flux_through_wave(slow >= 0 ? left : right, 0, eos);
    }
    const double left_mass = left.density * (slow - left.normal),
                 right_mass = right.density * (fast - right.normal);
    const double contact =
        ((right.pressure - left.pressure) + (left_mass * left.normal - right_mass * right.normal)) /
        (left_mass - right_mass);
    const FaceGas upwind = contact < 0 ? right : left;
    const double wave = contact < 0 ? fast : slow, relative = wave - upwind.normal;
    const double pressure = upwind.pressure + upwind.density * relative * (contact - upwind.normal);
    const double weight = contact / (wave - contact), mass = upwind.density * relative * weight;
    const double energy = conserved_of(upwind, eos).q[ENERGY] * relative +
                          (pressure * wave - upwind.pressure * upwind.normal);
    return (State){{mass, mass * contact + pressure, mass * upwind.transverse, energy * weight}};
}

static inline State inner_flux(const Stage *stage, const Face *face) {
    const Profile *low = &stage->band->profiles[face->volumes[0]],
                  *high = &stage->band->profiles[face->volumes[1]];
    const Axis axis = face->axis;
    const Eos eos = stage->problem->eos;
    if (low->is_first_order || high->is_first_order) {
        const State *means = stage->from->primitive;
        return hll_flux(face_gas(means[face->volumes[0]], axis, low->sound),
                        face_gas(means[face->volumes[1]], axis, high->sound), eos);
    }
    const FaceGas left = face_gas(value_at(stage, face->volumes[0], face->offsets[0]), axis,
                                  low->sound),
                  right = face_gas(value_at(stage, face->volumes[1], face->offsets[1]), axis,
                                   high->sound);
    return low->is_along_shock[axis] || high->is_along_shock[axis] ? hll_flux(left, right, eos)
                                                                   : hllc_flux(left, right, eos);
}

Choice choice_beyond(const Stage *stage, const Face *face, Point *point) {
    const Problem *problem = stage->problem;
    const Mesh *mesh = &stage->band->mesh;
    const Side side = boundary_side(face);
    const Axis along = axis_across(face->axis);
    const int inner = face->volumes[0] == NO_VOLUME;
    const Volume *volume = &mesh->volumes.items[face->volumes[inner]];
    const double place = (double)mesh->members.items[volume->members.first].cell[along] +
                         volume->centroid[along] + face->offsets[inner][along];
    const double cells = (double)problem->grid.cells[along];
    *point = boundary_point(stage->boundaries, side, 0, 1, stage->time);
    point->position[along] =
        grid_coordinate(&problem->grid, along, place - cells * floor(place / cells));
    if (stage->boundaries->tables[side].kind == BOUNDARY_SOLUTION) {
        point->position[face->axis] = (inner ? problem->grid.min : problem->grid.max)[face->axis];
    }
    point->inside = state_from_gas(
        gas_of(value_at(stage, face->volumes[inner], face->offsets[inner])), problem->eos);
    return formulas_choice(&problem->formulas, side, point);
}

// Beyond an outflow lies the volume's mean, and a hydrostatic gradient if the gas inside has one.
static State beyond_outflow(const Stage *stage, const Face *face, int inner, State on_face) {
    const int volume = face->volumes[inner];
    State outer = value_at(stage, volume, (double[]){0, 0});
    const double seen = on_face.q[GAS_PRESSURE] - outer.q[GAS_PRESSURE];
    double weight = 0;
    for (int axis = 0; axis < 2; axis++) {
        weight += outer.q[DENSITY] * stage->band->mesh.volumes.items[volume].gravity[axis] *
                  face->offsets[inner][axis] * grid_spacing(&stage->problem->grid, axis);
    }
    outer.q[GAS_PRESSURE] += larger(smaller(seen, weight), smaller(larger(seen, weight), 0));
    return outer;
}

static State boundary_flux(const Stage *stage, const Face *face) {
    const Eos eos = stage->problem->eos;
    const int inner = face->volumes[0] == NO_VOLUME, volume = face->volumes[inner];
    const Profile *profile = &stage->band->profiles[volume];
    const State inside = value_at(stage, volume, face->offsets[inner]);
    const double away = (inner ? 1 : -1) * inside.q[VELOCITY + face->axis];
    const State on_wall = {{0, wall_flux(gas_of(inside), away, eos)}};
    Point point;
    const Choice choice = choice_beyond(stage, face, &point);
    if (choice.kind == CHOSEN_WALL) {
        return on_wall;
    }
    if (choice.kind == CHOSEN_STATE && !state_is_admissible(choice.state, EQUATIONS_EULER)) {
        return state_solid(); // which fails the step
    }
    const State outside = choice.kind == CHOSEN_STATE
                              ? primitive_values(choice.state, EQUATIONS_EULER, eos)
                              : beyond_outflow(stage, face, inner, inside);
    FaceGas sides[2];
    sides[inner] = face_gas(inside, face->axis, profile->sound);
    sides[!inner] = face_gas(outside, face->axis, gas_sound_speed(gas_of(outside), eos));
    const State open = profile->is_first_order || profile->is_along_shock[face->axis]
                           ? hll_flux(sides[0], sides[1], eos)
                           : hllc_flux(sides[0], sides[1], eos);
    // A pocket that opens only on the boundary would drain for ever, with nothing to mix with.
    if ((inner ? open.q[DENSITY] < 0 : open.q[DENSITY] > 0) &&
        is_vacuum(stage, stage->from->conserved[volume])) {
        return on_wall;
    }
    return state_plus(open, 1 - stage->band->mesh.volumes.items[volume].open_share,
                      state_minus(on_wall, open));
}

// Each stage takes half of the sweeps' flux. In gas at rest that is the pressure but for the
// rounding of the kernel's few operations, which would start a noise that stops all skipping.
static State seam_flux(const Stage *stage, int index) {
    const Band *band = stage->band;
    const Face *face = &band->mesh.faces.items[index];
    const double *record = seam_record(band, index);
    const double rounding =
        16 * (stage->problem->precision == PRECISION_SINGLE ? FLT_EPSILON : DBL_EPSILON);
    const double at_rest =
        stage->lambda[face->axis] * face->area *
        band->profiles[index_min(face->volumes[0], face->volumes[1])].centre.q[GAS_PRESSURE];
    State flux = state_scaled(0.5 * face->area, state_in_row(record));
    double *momentum = &flux.q[MOMENTUM_X + face->axis];
    if (flux.q[DENSITY] == 0 && fabs(*momentum - at_rest) < rounding * at_rest) {
        *momentum = at_rest;
    }
    return flux;
}

void find_fluxes(const Stage *stage, Items faces) {
    const Band *band = stage->band;
    for (int i = faces.first; i < faces.end; i++) {
        const Face *face = &band->mesh.faces.items[i];
        if (i >= band->mesh.first_seam_face) {
            band->fluxes[i] = seam_flux(stage, i);
            continue;
        }
        const State flux = face->volumes[0] == NO_VOLUME || face->volumes[1] == NO_VOLUME
                               ? boundary_flux(stage, face)
                               : inner_flux(stage, face);
        band->fluxes[i] =
            state_scaled(stage->lambda[face->axis] * face->area, turned(flux, face->axis));
    }
}

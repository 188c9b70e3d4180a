#include "split2d/walls/damping.h"

#include <stdlib.h>

#include "core/geometry/cell_shape.h"
#include "core/mesh/ranks.h"
#include "split2d/walls/cut_flux.h"

// The Courant numbers at which it starts, and has its full strength. Without it, waves grow from
// about 0.6 on.
static const double first_courant = 0.4, full_courant = 0.8;
// Below 1, a cell's new values are means of old ones.
static const double strength = 0.95;
// Between densities that differ by more, less of the pressure is evened out.
static const double most_contrast = 10;
// Entropy is evened out by this many times the stream's Courant number. The bound keeps the
// densities positive.
static const double mixing_factor = 10, most_mixing = 0.5;

// From a link's first cell to its second.
typedef struct {
    double velocity[2], pressure;
} Difference;

// A link's two cells after a step, and how they differed before it.
typedef struct {
    Gas gases[2];
    double sounds[2];
    Difference now, before;
} Pair;

static bool holds(const Field *field, const int64_t cell[2]) {
    return box_holds(field_box(field), cell);
}

// The part of a cell's volume that goes with one of its faces.
static double share_of_face(const CutCell *cut, Side side) {
    return cut ? cut->open[side] / (cut->open[0] + cut->open[1] + cut->open[2] + cut->open[3])
               : 0.25;
}

// False where there is none, or it is the other cell's to make.
static bool make_link(Link *link, const Problem *problem, const CutCells *cuts, const CutCell *cut,
                      Side side) {
    *link = (Link){{{cut->place[AXIS_X], cut->place[AXIS_Y]}}};
    int64_t *next = link->cells[1];
    if (cut->area[side] == 0 || !cell_beside(problem, cut->place, side, next)) {
        return false;
    }
    const CutCell *other = cut_cell_at(cuts, next);
    if (other && side == side_low(side_axis(side))) {
        return false;
    }
    const double volumes[2] = {cut->volume, cut_cell_volume(problem, other, next[AXIS_Y])};
    const double own = volumes[0] * share_of_face(cut, side),
                 far = volumes[1] * share_of_face(other, side ^ 1);
    const double solid = 1 - smaller(cut->fraction, other ? other->fraction : 1);
    link->smallness = solid * solid;
    for (int i = 0; i < 2; i++) {
        link->shares[i] = strength * own * far / (own + far) / volumes[i];
    }
    return true;
}

bool wall_damping_create(WallDamping *damping, const Physics *physics, Error *error) {
    const Problem *problem = physics->problem;
    const Field *cells = &physics->solution->cells;
    const CutCells *cuts = &physics->solution->cuts;
    *damping = (WallDamping){allocate(SIDE_COUNT * cuts->count, sizeof(Link), error)};
    for (int64_t i = 0; damping->links && i < SIDE_COUNT * cuts->count; i++) {
        Link *link = &damping->links[damping->count];
        const Side side = i % SIDE_COUNT;
        if (make_link(link, problem, cuts, &cuts->along[AXIS_X][i / SIDE_COUNT], side) &&
            (holds(cells, link->cells[0]) || holds(cells, link->cells[1]))) {
            const Axis axis = side_axis(side);
            link->potential_drop = (gravity_potential_drop(physics, axis, link->cells[0]) +
                                    gravity_potential_drop(physics, axis, link->cells[1])) *
                                   (side == side_high(axis) ? 1 : -1);
            damping->count++;
        }
    }
    return damping->links != NULL;
}

void wall_damping_free(void *damping) {
    free(((WallDamping *)damping)->links);
}

static Difference read_link(const Link *link, const Problem *problem, const Field *cells,
                            Gas gases[2]) {
    for (int i = 0; i < 2; i++) {
        gases[i] = cell_gas(problem, cells, link->cells[i]);
    }
    const Gas a = gases[0], b = gases[1];
    // What holds an atmosphere up is no wave. The bound keeps a cold cell's pressure positive.
    const double most = 0.5 * smaller(a.pressure, b.pressure);
    const double weight =
        larger(-most, smaller(0.5 * (a.density + b.density) * link->potential_drop, most));
    return (Difference){{b.velocity_x - a.velocity_x, b.velocity_y - a.velocity_y},
                        b.pressure - a.pressure - weight};
}

static double ramp(double courant) {
    return larger(0, smaller((courant - first_courant) / (full_courant - first_courant), 1));
}

static double roughness(Difference difference, double pressure, double sound) {
    return fabs(difference.pressure) / pressure +
           (fabs(difference.velocity[0]) + fabs(difference.velocity[1])) / sound;
}

// 1 in a smooth flow, and 0 near a shock.
static double smoothness(const Pair *pair) {
    const double pressure = smaller(pair->gases[0].pressure, pair->gases[1].pressure);
    const double sound = smaller(pair->sounds[0], pair->sounds[1]);
    return larger(0, 1 - roughness(pair->now, pressure, sound) -
                         roughness(pair->before, pressure, sound));
}

// The Courant number of the gas alone.
static double stream_courant(const Pair *pair, double lambda) {
    const Gas a = pair->gases[0], b = pair->gases[1];
    return 0.5 * lambda *
           larger(fabs(a.velocity_x + b.velocity_x), fabs(a.velocity_y + b.velocity_y));
}

// Slow gas evens out the whole difference: to spare its steady shear would let sound grow. A fast
// stream may have steep gradients at a wall, so it evens out what the step has added, and nothing
// near a shock.
static Difference to_even_out(const Pair *pair, double smooth, double lambda) {
    const double sound_courant = lambda * larger(pair->sounds[0], pair->sounds[1]);
    const double slow = ramp(sound_courant),
                 fast = (ramp(sound_courant + stream_courant(pair, lambda)) - slow) * smooth;
    Difference even;
    for (int axis = 0; axis < 2; axis++) {
        even.velocity[axis] =
            (slow + fast) * pair->now.velocity[axis] - fast * pair->before.velocity[axis];
    }
    even.pressure = (slow + fast) * pair->now.pressure - fast * pair->before.pressure;
    return even;
}

// The pressure moves as in a sound wave, with its gas. Alone it would be a flow of heat, which a
// slow stream is slow to carry away. And gas may slide through a sliver without renewing what that
// holds, so a stream also evens out its entropy.
static double density_to_move(const Link *link, const Pair *pair, double pressure, Eos eos,
                              double lambda) {
    const Gas a = pair->gases[0], b = pair->gases[1];
    const double per_pressure = smaller(a.density, b.density) /
                                (eos_isentropic_exponent(eos) * larger(a.pressure, b.pressure));
    const double mixing =
        link->smallness * smaller(mixing_factor * stream_courant(pair, lambda), most_mixing);
    return per_pressure * pressure +
           mixing * (b.density - a.density - per_pressure * (b.pressure - a.pressure));
}

// Kinetic energy that is lost becomes heat.
static State transfer_over(const Link *link, const Problem *problem, const Pair *pair,
                           double lambda) {
    const double smooth = smoothness(pair);
    const Difference even = to_even_out(pair, smooth, lambda);
    const Gas a = pair->gases[0], b = pair->gases[1];
    const double x = smaller(a.density, b.density) * even.velocity[AXIS_X],
                 y = smaller(a.density, b.density) * even.velocity[AXIS_Y];
    const double work =
        0.5 * (x * (a.velocity_x + b.velocity_x) + y * (a.velocity_y + b.velocity_y));
    // A cell that is nearly empty must lose its pressure, or it would never be filled again.
    const double likeness =
        most_contrast * smaller(a.density, b.density) / larger(a.density, b.density);
    const double pressure = smaller(likeness, 1) * even.pressure;
    const double density =
        smaller(2 * smooth, 1) * density_to_move(link, pair, pressure, problem->eos, lambda);
    const Gas donor = pair->gases[density > 0];
    const State moved =
        state_from_gas((Gas){density, donor.velocity_x, donor.velocity_y, pressure}, problem->eos);
    return state_plus(moved, 1, (State){{0, x, y, work}});
}

static double finest_lambda(const Problem *problem, double dt) {
    return dt / smaller(grid_spacing(&problem->grid, AXIS_X), grid_spacing(&problem->grid, AXIS_Y));
}

static void plan_transfer(Link *link, const Problem *problem, const Solution *solution,
                          const Field *before, double lambda) {
    Pair pair;
    pair.before = read_link(link, problem, before, pair.gases);
    pair.now = read_link(link, problem, &solution->cells, pair.gases);
    for (int i = 0; i < 2; i++) {
        pair.sounds[i] = gas_sound_speed(pair.gases[i], problem->eos);
    }
    link->transfer = transfer_over(link, problem, &pair, lambda);
    const int64_t *donor = link->cells[link->transfer.q[DENSITY] > 0];
    for (int tracer = 0; tracer < problem->tracer_count; tracer++) {
        link->tracers[tracer] =
            field_value(&solution->tracers, donor[AXIS_X], donor[AXIS_Y], tracer);
    }
}

// To one of a link's cells. Each gets half of gravity's work on the gas that moves.
static void apply_transfer(const Link *link, int end, const Problem *problem,
                           const Solution *solution) {
    const int64_t column = link->cells[end][AXIS_X], row = link->cells[end][AXIS_Y];
    const double share = end ? -link->shares[1] : link->shares[0];
    const double moved = link->transfer.q[DENSITY];
    State state = state_plus(field_get(&solution->cells, column, row), share, link->transfer);
    state.q[ENERGY] -= 0.5 * link->shares[end] * link->potential_drop * moved;
    field_set(&solution->cells, column, row, state);
    for (int tracer = 0; share * moved > 0 && tracer < problem->tracer_count; tracer++) {
        const double own = field_value(&solution->tracers, column, row, tracer);
        field_put(&solution->tracers, column, row, tracer,
                  own + share * moved / state.q[DENSITY] * (link->tracers[tracer] - own));
    }
}

// Cells give their gas before they take any, so what they give has their old mass fractions.
void damp_at_walls(const WallDamping *damping, const Problem *problem, const Solution *solution,
                   const Field *before, double dt) {
    const double lambda = finest_lambda(problem, dt);
    Link *const last = damping->links + damping->count;
    for (Link *link = damping->links; link < last; link++) {
        plan_transfer(link, problem, solution, before, lambda);
    }
    for (int takes = 0; takes < 2; takes++) {
        for (const Link *link = damping->links; link < last; link++) {
            const int end = (link->transfer.q[DENSITY] > 0) != takes;
            if (holds(&solution->cells, link->cells[end])) {
                apply_transfer(link, end, problem, solution);
            }
        }
    }
}

bool stream_outruns_damping(const WallDamping *damping, const Problem *problem, const Field *cells,
                            double dt) {
    const double lambda = finest_lambda(problem, dt);
    double outruns = 0;
    for (const Link *link = damping->links; link < damping->links + damping->count; link++) {
        const int64_t *cell = link->cells[!holds(cells, link->cells[0])];
        const Gas gas = cell_gas(problem, cells, cell);
        const double sound = gas_sound_speed(gas, problem->eos);
        const double along = larger(fabs(gas.velocity_x), fabs(gas.velocity_y)),
                     across = smaller(fabs(gas.velocity_x), fabs(gas.velocity_y));
        outruns += along > 0.6 * sound && across > 0.6 * along && lambda * (along + sound) > 0.82;
    }
    ranks_sum(&outruns, 1);
    return outruns > 0;
}

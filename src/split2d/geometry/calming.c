#include "split2d/geometry/calming.h"

#include <stdlib.h>

#include "core/ranks.h"
#include "split2d/geometry/cut_flux.h"

// The Courant numbers at which it starts, and has its full strength. Without it, waves grow from
// about 0.6 on.
static const double first_courant = 0.4, full_courant = 0.8;
// Below 1, a cell's new values are means of old ones.
static const double strength = 0.95;
// Between densities that differ by more, less of the pressure is evened out.
static const double most_contrast = 10;

// From a link's first cell to its second.
typedef struct {
    double velocity[2], pressure;
} Difference;

static bool holds(const Field *field, const int64_t cell[2]) {
    return !box_is_empty(box_clip(cell_box(cell[AXIS_X], cell[AXIS_Y]), field_box(field)));
}

// The part of a cell's volume that goes with one of its faces.
static double share_of_face(const CutCell *cut, Side side) {
    return cut ? cut->open[side] / (cut->open[0] + cut->open[1] + cut->open[2] + cut->open[3])
               : 0.25;
}

// False where there is none, or it is the other cell's to make.
static bool make_link(Link *link, const Problem *problem, const CutCells *cuts, const CutCell *cut,
                      Side side) {
    const Axis axis = side_axis(side);
    const int step = side == side_high(axis) ? 1 : -1;
    *link = (Link){
        {{cut->place[AXIS_X], cut->place[AXIS_Y]}, {cut->place[AXIS_X], cut->place[AXIS_Y]}}};
    int64_t *next = link->cells[1];
    next[axis] += step;
    const CutCell *other = cut_cell_at(cuts, next);
    const bool is_outside =
        !problem->periodic[axis] && (next[axis] < 0 || next[axis] >= problem->grid.cells[axis]);
    if (cut->area[side] == 0 || is_outside || (other && step < 0)) {
        return false;
    }
    const double volumes[2] = {cut->volume, cut_cell_volume(problem, other, next[AXIS_Y])};
    const double own = volumes[0] * share_of_face(cut, side),
                 far = volumes[1] * share_of_face(other, side ^ 1);
    for (int i = 0; i < 2; i++) {
        link->shares[i] = strength * own * far / (own + far) / volumes[i];
    }
    return true;
}

bool calming_create(Calming *calming, const Problem *problem, const Field *cells,
                    const CutCells *cuts, const Gravity *gravity, Error *error) {
    *calming = (Calming){allocate(SIDE_COUNT * cuts->count, sizeof(Link), error)};
    for (int64_t i = 0; calming->links && i < SIDE_COUNT * cuts->count; i++) {
        Link *link = &calming->links[calming->count];
        const Side side = i % SIDE_COUNT;
        if (make_link(link, problem, cuts, &cuts->along[AXIS_X][i / SIDE_COUNT], side) &&
            (holds(cells, link->cells[0]) || holds(cells, link->cells[1]))) {
            const Axis axis = side_axis(side);
            link->lift = (gravity_lift(gravity, axis, link->cells[0]) +
                          gravity_lift(gravity, axis, link->cells[1])) *
                         (side == side_high(axis) ? 1 : -1);
            calming->count++;
        }
    }
    return calming->links != NULL;
}

void calming_free(Calming *calming) {
    free(calming->links);
}

static Difference read_link(const Link *link, const Problem *problem, const Field *cells,
                            Gas gases[2]) {
    for (int i = 0; i < 2; i++) {
        gases[i] = gas_from_state(field_get(cells, link->cells[i][AXIS_X], link->cells[i][AXIS_Y]),
                                  problem->gamma);
    }
    const Gas a = gases[0], b = gases[1];
    // What holds an atmosphere up is no wave. The bound keeps a cold cell's pressure positive.
    const double most = 0.5 * smaller(a.pressure, b.pressure);
    const double weight = larger(-most, smaller(0.5 * (a.density + b.density) * link->lift, most));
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

// Slow gas evens out the whole difference. A fast stream may have steep gradients at a wall, so it
// evens out what the step has added, and nothing near a shock.
static Difference to_even_out(const Gas gases[2], Difference now, Difference before, double gamma,
                              double lambda) {
    const double sounds[2] = {gas_sound_speed(gases[0], gamma), gas_sound_speed(gases[1], gamma)};
    const double sound = larger(sounds[0], sounds[1]), least_sound = smaller(sounds[0], sounds[1]);
    const double speed = 0.5 * larger(fabs(gases[0].velocity_x + gases[1].velocity_x),
                                      fabs(gases[0].velocity_y + gases[1].velocity_y));
    const double pressure = smaller(gases[0].pressure, gases[1].pressure);
    const double smooth = larger(0, 1 - roughness(now, pressure, least_sound) -
                                        roughness(before, pressure, least_sound));
    const double slow = ramp(lambda * sound),
                 fast = (ramp(lambda * (sound + speed)) - slow) * smooth;
    for (int axis = 0; axis < 2; axis++) {
        now.velocity[axis] = (slow + fast) * now.velocity[axis] - fast * before.velocity[axis];
    }
    now.pressure = (slow + fast) * now.pressure - fast * before.pressure;
    return now;
}

// Kinetic energy that is lost becomes heat.
static State transfer_over(const Link *link, const Problem *problem, const Field *cells,
                           const Field *before, double lambda) {
    Gas gases[2];
    const Difference old = read_link(link, problem, before, gases);
    const Difference now = read_link(link, problem, cells, gases);
    const Difference even = to_even_out(gases, now, old, problem->gamma, lambda);
    const Gas a = gases[0], b = gases[1];
    const double x = smaller(a.density, b.density) * even.velocity[AXIS_X],
                 y = smaller(a.density, b.density) * even.velocity[AXIS_Y];
    const double work =
        0.5 * (x * (a.velocity_x + b.velocity_x) + y * (a.velocity_y + b.velocity_y));
    // A cell that is nearly empty must lose its pressure, or it would never be filled again.
    const double likeness =
        most_contrast * smaller(a.density, b.density) / larger(a.density, b.density);
    return (State){{0, x, y, smaller(likeness, 1) * even.pressure / (problem->gamma - 1) + work}};
}

static double finest_lambda(const Problem *problem, double dt) {
    return dt / smaller(grid_spacing(&problem->grid, AXIS_X), grid_spacing(&problem->grid, AXIS_Y));
}

void calm_walls(const Calming *calming, const Problem *problem, const Field *cells,
                const Field *before, double dt) {
    const double lambda = finest_lambda(problem, dt);
    Link *const end = calming->links + calming->count;
    for (Link *link = calming->links; link < end; link++) {
        link->transfer = transfer_over(link, problem, cells, before, lambda);
    }
    for (const Link *link = calming->links; link < end; link++) {
        for (int i = 0; i < 2; i++) {
            const int64_t column = link->cells[i][AXIS_X], row = link->cells[i][AXIS_Y];
            if (holds(cells, link->cells[i])) {
                const double share = i ? -link->shares[1] : link->shares[0];
                field_set(cells, column, row,
                          state_plus(field_get(cells, column, row), share, link->transfer));
            }
        }
    }
}

bool walls_outrun_calming(const Calming *calming, const Problem *problem, const Field *cells,
                          double dt) {
    const double lambda = finest_lambda(problem, dt);
    double outruns = 0;
    for (const Link *link = calming->links; link < calming->links + calming->count; link++) {
        const int64_t *cell = link->cells[!holds(cells, link->cells[0])];
        const Gas gas =
            gas_from_state(field_get(cells, cell[AXIS_X], cell[AXIS_Y]), problem->gamma);
        const double sound = gas_sound_speed(gas, problem->gamma);
        const double along = larger(fabs(gas.velocity_x), fabs(gas.velocity_y)),
                     across = smaller(fabs(gas.velocity_x), fabs(gas.velocity_y));
        outruns += along > 0.6 * sound && across > 0.6 * along && lambda * (along + sound) > 0.82;
    }
    ranks_sum(&outruns, 1);
    return outruns > 0;
}

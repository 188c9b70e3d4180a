// A scheme balances pressure and weight only to its order. What is left launches sound, whose Mach
// number grows as the inverse root of the pressure while it climbs.
#include "split2d/gravity/gravity.h"

#include "core/geometry/cell_shape.h"
#include "core/mesh/ranks.h"

// Gas is an atmosphere where it is slower than this, and its pressure bears its weight this nearly.
static const double most_mach = 0.1, most_imbalance = 0.25;
static const double most_spurious_mach = 0.01;

// A wall's images follow no scale height of under four cells, whatever the scheme.
static double wall_imbalance(double heights_in_cell) {
    return 0.02 * fmax(0, heights_in_cell - 0.25);
}

// The largest of each.
typedef struct {
    double amplitude, amplification; // their product is the Mach number in the thinnest gas
    double so_far; // the Mach number at the height that sound has had time to reach
} Sound;

static void add_face(const Check *check, const int64_t cell[2], Axis axis, Sound *sound) {
    const Problem *problem = check->problem;
    int64_t next[2];
    if (!has_gravity_along(problem, axis) || !cell_beside(problem, cell, side_high(axis), next)) {
        return;
    }
    const Field *cells = &check->solution->cells;
    const Gas low = cell_gas(problem, cells, cell), high = cell_gas(problem, cells, next);
    const double weight = low.density * gravity_potential_drop(check->physics, axis, cell) +
                          high.density * gravity_potential_drop(check->physics, axis, next);
    const double speed = gas_sound_speed(low, problem->eos);
    // A solid's NaN fails both.
    if (fabs(high.pressure - low.pressure - weight) < most_imbalance * fabs(weight) &&
        fabs(gas_velocity(low, axis)) < most_mach * speed) {
        const struct HydrostaticError imbalance = problem_needs(problem).hydrostatic_error;
        const double pressure = 0.5 * (low.pressure + high.pressure);
        const double heights = fabs(weight) / pressure; // in a cell
        const double mach =
            imbalance.factor * pow(heights, imbalance.order) + wall_imbalance(heights);
        const double climbed =
            heights * speed * check->solution->clock.time / grid_spacing(&problem->grid, axis);
        sound->amplitude = fmax(sound->amplitude, mach * sqrt(pressure));
        sound->amplification = fmax(sound->amplification, 1 / sqrt(pressure));
        sound->so_far = fmax(sound->so_far, mach * exp(0.5 * climbed));
    }
}

static void add_cell(const Check *check, const int64_t cell[2], void *sound) {
    for (int axis = 0; axis <= grid_last_axis(&check->problem->grid); axis++) {
        add_face(check, cell, axis, sound);
    }
}

void check_atmosphere(const Check *check) {
    const bool has_doubled =
        check->is_due && __builtin_popcountll(check->solution->clock.step) == 1;
    if (!(check->is_end || has_doubled) || HAS_WARNED(check, spurious_currents)) {
        return;
    }
    Sound sound = {0};
    check_sample_cells(check, add_cell, &sound);
    ranks_max((double *)&sound, sizeof sound / sizeof(double));
    if (fmin(sound.amplitude * sound.amplification, sound.so_far) > most_spurious_mach) {
        WARN_ONCE(check, spurious_currents, check->problem->scheme->name, most_spurious_mach,
                  problem_needs(check->problem).hydrostatic_error.is_least ? "" : "weno5, ");
    }
}

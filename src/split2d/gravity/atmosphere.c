// A scheme balances pressure and weight only to its order. What is left launches sound, whose Mach
// number grows as the inverse root of the pressure while it climbs.
#include "split2d/gravity/atmosphere.h"

#include <string.h>

#include "core/geometry/cell_shape.h"
#include "split2d/monitor/diagonals.h"

// Gas is an atmosphere where it is slower than this, and its pressure bears its weight this nearly.
static const double most_mach = 0.1, most_imbalance = 0.25;

// The sound starts at Mach factor·(Δx/H)^order, for a scale height H.
typedef struct {
    const char *scheme;
    double factor;
    int order;
} Imbalance;

// Fitted to isothermal atmospheres between walls, of up to 25 scale heights.
static Imbalance imbalance_of(const Scheme *scheme) {
    static const Imbalance smaller[] = {{"weno5", 0.0014, 3}, {"tven2", 0.01, 3},
                                        {"tven4", 0.01, 3},   {"tventoro", 0.01, 3},
                                        {"stg2", 0.04, 3},    {"stgu", 0.05, 3},
                                        {"muscl", 0.04, 3},   {"osher_chakravarthy", 0.04, 3}};
    for (size_t i = 0; i < sizeof smaller / sizeof smaller[0]; i++) {
        if (strcmp(scheme->name, smaller[i].scheme) == 0) {
            return smaller[i];
        }
    }
    return (Imbalance){scheme->name, 0.045, 2};
}

// A wall's images follow no scale height of under four cells, whatever the scheme.
static double wall_imbalance(double heights_in_cell) {
    return 0.02 * fmax(0, heights_in_cell - 0.25);
}

// The largest of each.
typedef struct {
    double loudness, thinness; // their product is the Mach number in the thinnest gas
    double so_far;             // the Mach number at the height that sound has had time to reach
} Sound;

static void add_face(const Solver *solver, Imbalance imbalance, const int64_t cell[2], Axis axis,
                     Sound *sound) {
    const Problem *problem = solver->problem;
    int64_t next[2];
    if (!has_gravity_along(problem, axis) || !cell_beside(problem, cell, side_high(axis), next)) {
        return;
    }
    const Field *cells = &solver->solution.cells;
    const Gas low = cell_gas(problem, cells, cell), high = cell_gas(problem, cells, next);
    const double weight = low.density * gravity_potential_drop(&solver->gravity, axis, cell) +
                          high.density * gravity_potential_drop(&solver->gravity, axis, next);
    const double speed = gas_sound_speed(low, problem->eos);
    // A solid's NaN fails both.
    if (fabs(high.pressure - low.pressure - weight) < most_imbalance * fabs(weight) &&
        fabs(axis == AXIS_X ? low.velocity_x : low.velocity_y) < most_mach * speed) {
        const double pressure = 0.5 * (low.pressure + high.pressure);
        const double heights = fabs(weight) / pressure; // in a cell
        const double mach =
            imbalance.factor * pow(heights, imbalance.order) + wall_imbalance(heights);
        const double climbed =
            heights * speed * solver->solution.clock.time / grid_spacing(&problem->grid, axis);
        sound->loudness = fmax(sound->loudness, mach * sqrt(pressure));
        sound->thinness = fmax(sound->thinness, 1 / sqrt(pressure));
        sound->so_far = fmax(sound->so_far, mach * exp(0.5 * climbed));
    }
}

double solver_false_wind(const Solver *solver) {
    const Problem *problem = solver->problem;
    const Field *cells = &solver->solution.cells;
    const Imbalance imbalance = imbalance_of(problem->scheme);
    const int64_t spacing = prepare_diagonals(solver);
    Sound sound = {0};
    for (int64_t row = cells->rows.first; row < cells->rows.end; row++) {
        for (int64_t column = row % spacing; column < cells->columns; column += spacing) {
            for (int axis = 0; axis <= grid_last_axis(&problem->grid); axis++) {
                add_face(solver, imbalance, (int64_t[]){column, row}, axis, &sound);
            }
        }
    }
    ranks_max((double *)&sound, sizeof sound / sizeof(double));
    return fmin(sound.loudness * sound.thinness, sound.so_far);
}

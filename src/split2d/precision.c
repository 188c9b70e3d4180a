#include "split2d/precision.h"

#include "core/ranks.h"

// Kernels multiply density by energy, and square their differences, all within 1e±38.
static const double widest_range = 1e24;
// A float's rounding is 6e-8, and adds up over the steps. These are shares of the energy.
static const double least_heat = 1e-4, least_variation = 3e-5;

// The largest of each, so that all can be gathered in one way.
typedef struct {
    double density, negated_density, energy, negated_energy, negated_heat;
} Extremes;

// Of every `spacing`th cell.
static Extremes find_extremes(const Field *cells, int64_t spacing) {
    double most[5] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY};
#pragma omp parallel for reduction(max : most) if (spacing == 1)
    for (int64_t row = cells->rows.first; row < cells->rows.end; row++) {
        for (int64_t column = row % spacing; column < cells->columns; column += spacing) {
            const State state = field_get(cells, column, row);
            const double *q = state.q,
                         squared = q[MOMENTUM_X] * q[MOMENTUM_X] + q[MOMENTUM_Y] * q[MOMENTUM_Y];
            const double values[5] = {q[DENSITY], -q[DENSITY], q[ENERGY], -q[ENERGY],
                                      squared / (2 * q[DENSITY] * q[ENERGY]) - 1};
            for (int i = 0; i < 5; i++) {
                most[i] = larger(values[i], most[i]);
            }
        }
    }
    ranks_max(most, 5);
    return (Extremes){most[0], most[1], most[2], most[3], most[4]};
}

bool is_too_cold_for_floats(const Field *cells) {
    const int64_t spacing = 7; // no pattern of a grid is likely to hide from that
    return -find_extremes(cells, spacing).negated_heat < least_heat;
}

// They lie in the middle of the data. The density's is a power of four, so that its root is exact.
static Units units_for(Extremes extremes) {
    const double density = sqrt(extremes.density) * sqrt(-extremes.negated_density);
    const double energy = sqrt(extremes.energy) * sqrt(-extremes.negated_energy);
    return (Units){exp2(2 * floor(0.5 * ilogb(density))),
                   exp2(floor(0.5 * ilogb(energy / density)))};
}

static bool check_data(const Problem *problem, Extremes extremes, Warnings *warnings,
                       Error *error) {
    const char *origin = problem->formulas.origin[ROLE_INITIAL];
    const double range = fmax(extremes.density / -extremes.negated_density,
                              extremes.energy / -extremes.negated_energy);
    const double variation = fmax(1 + extremes.negated_density / extremes.density,
                                  1 + extremes.negated_energy / extremes.energy);
    if (range > widest_range) {
        return REFUSE(error,
                      "%s: the density or the energy varies by a factor %.1e, too much for single "
                      "precision; set scheme.precision = double",
                      origin, range);
    }
    if (-extremes.negated_heat < 2 * (2 - SINGLE_ADMISSIBLE_FACTOR)) {
        return REFUSE(error,
                      "%s: the heat is only %.1e of the energy, so single precision would round "
                      "the pressure away; set scheme.precision = double",
                      origin, -extremes.negated_heat);
    }
    if (variation > 1e-13 && variation < least_variation) {
        warnings_add(warnings,
                     "%s: density and energy vary by only %.1e of themselves, which single "
                     "precision blurs; set scheme.precision = double",
                     origin, variation);
    }
    return true;
}

bool narrow_solution(const Problem *problem, Solution *solution, Warnings *warnings, Error *error) {
    if (solution->units.density == 0) {
        const Extremes extremes = find_extremes(&solution->cells, 1);
        if (!check_data(problem, extremes, warnings, error)) {
            return false;
        }
        solution->units = units_for(extremes);
    }
    Field *fields[] = {&solution->cells, &solution->slopes, &solution->earlier};
    bool ok = true;
    for (size_t i = 0; ok && i < sizeof fields / sizeof fields[0]; i++) {
        ok = !fields[i]->memory || field_narrow(fields[i], solution->units, error);
    }
    ok =
        ok && (!solution->tracers.memory || field_narrow(&solution->tracers, (Units){1, 1}, error));
    return ranks_agree(ok, error);
}

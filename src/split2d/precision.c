#include "split2d/precision.h"

#include <float.h>

#include "core/mesh/ranks.h"

// Kernels multiply density by energy, and square their differences, all within 1e±38.
static const double widest_range = 1e24;
// A float's rounding is 6e-8, and adds up over the steps. These are fractions of the energy.
static const double least_heat = 1e-4, least_variation = 3e-5;
// Data that vary by less are uniform but for the rounding of doubles.
static const double no_variation = 1e-13;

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

static double variation_of(Extremes extremes) {
    return fmax(1 + extremes.negated_density / extremes.density,
                1 + extremes.negated_energy / extremes.energy);
}

static bool is_faint(double variation) {
    return variation > no_variation && variation < least_variation;
}

bool is_nearly_uniform(const Field *cells) {
    return variation_of(find_extremes(cells, 1)) < least_variation;
}

// A crossing takes about a step for each cell, and each step may flip every value's last digits.
double residual_of_rounding(const Grid *grid) {
    return 4 * FLT_EPSILON * (double)index_max(grid->cells[AXIS_X], grid->cells[AXIS_Y]);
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
    const double variation = variation_of(extremes);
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
    if (is_faint(variation)) {
        WARN(warnings, single_precision_faint_initial, origin, variation);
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
    bool ok = true;
    for (FieldId id = 0; ok && id < FIELD_COUNT; id++) {
        const unsigned flags = field_info(problem, id).flags;
        ok = !solution->fields[id].memory ||
             field_narrow(&solution->fields[id],
                          flags & IS_CONSERVED ? solution->units : (Units){1, 1}, error);
    }
    return ranks_agree(ok, error);
}

// Of the states in either. NaN if there are none.
static double variation_within(StateBounds first, StateBounds second) {
    const State scales = state_scales((State){{first.q[DENSITY].high, 0, 0, first.q[ENERGY].high}});
    double variation = first.q[DENSITY].high > 0 ? 0 : NAN;
    for (int k = 0; k < MAX_COMPONENTS && !isnan(variation); k++) {
        variation =
            fmax(variation, interval_width(interval_hull(first.q[k], second.q[k])) / scales.q[k]);
    }
    return variation;
}

static StateBounds bounds_on_boundary(const Problem *problem, Side side, const State *inside) {
    const Axis axis = side_axis(side);
    const int64_t edge = side == side_low(axis) ? 0 : problem->grid.cells[axis];
    Box cells = grid_box(&problem->grid);
    cells.span[axis] = range_widen((Range){edge, edge}, 1);
    Region region =
        cells_region(&problem->grid, cells, interval_of(0, problem->time.end, USES_TIME));
    region.inside = inside;
    return formulas_bounds(&problem->formulas, side, &region);
}

// The formulas tell, since in the cells so faint a wave looks like the noise of a uniform gas.
void check_boundaries_for_floats(const Problem *problem, const Field *cells, Warnings *warnings) {
    const Region start = cells_region(&problem->grid, grid_box(&problem->grid), interval_point(0));
    const StateBounds initial = formulas_bounds(&problem->formulas, ROLE_INITIAL, &start);
    const bool is_uniform =
        variation_within(initial, initial) <= no_variation && is_nearly_uniform(cells);
    const State inside = {{initial.q[0].low, initial.q[1].low, initial.q[2].low, initial.q[3].low}};
    for (int side = 0; side < 2 * problem->grid.dimensions; side++) {
        const bool changes = problem->formulas.uses[side] & USES_TIME;
        if (problem->periodic[side_axis(side)] || !(changes || is_uniform)) {
            continue;
        }
        const StateBounds own = bounds_on_boundary(problem, side, is_uniform ? &inside : NULL);
        const double in_time = changes ? variation_within(own, own) : 0;
        const double variation =
            is_uniform && in_time <= no_variation ? variation_within(own, initial) : in_time;
        if (is_faint(variation)) {
            WARN(warnings, single_precision_faint_boundary, problem->formulas.origin[side],
                 variation);
        }
    }
}

#include "io/output/derived.h"

#include "core/geometry/gradient.h"
#include "core/mesh/ranks.h"
#include "io/blocks.h"

// The same as machstem-plot's: a slope of 4% of the steepest is already a dark grey.
static const double schlieren_contrast = 25;

static Gradient gradient_at(const Derived *derived, const int64_t cell[2]) {
    const Solution *solution = derived->solution;
    return field_is_solid_at(&solution->cells, cell)
               ? (Gradient){0}
               : cell_gradient(derived->problem, &solution->cells, &solution->cuts, cell);
}

static double steepness_at(const Derived *derived, const int64_t cell[2]) {
    const Gradient gradient = gradient_at(derived, cell);
    return hypot(gradient.along[AXIS_X].q[DENSITY], gradient.along[AXIS_Y].q[DENSITY]);
}

static double find_steepest(const Derived *derived) {
    const Box box = field_box(&derived->solution->cells);
    double steepest = 0;
#pragma omp parallel for collapse(2) reduction(max : steepest) if (is_worth_sharing(box))
    for (int64_t row = box.rows.first; row < box.rows.end; row++) {
        for (int64_t column = 0; column < box.columns.end; column++) {
            steepest = larger(steepest, steepness_at(derived, (int64_t[]){column, row}));
        }
    }
    ranks_max(&steepest, 1);
    return steepest;
}

Derived derived_prepare(const Problem *problem, const Solution *solution, DerivedField field,
                        State in_solids) {
    Derived derived = {problem, solution, field, in_solids};
    if (field == DERIVED_VORTICITY || field == DERIVED_SCHLIEREN) {
        ranks_fetch_halo(&solution->cells, problem->periodic[AXIS_Y]);
    }
    derived.steepest = field == DERIVED_SCHLIEREN ? find_steepest(&derived) : 0;
    return derived;
}

static Gas gas_at(const Derived *derived, const int64_t cell[2]) {
    const Field *cells = &derived->solution->cells;
    const double *filler = derived->in_solids.q;
    return field_is_solid_at(cells, cell) ? (Gas){filler[0], filler[1], filler[2], filler[3]}
                                          : cell_gas(derived->problem, cells, cell);
}

static double vorticity_at(const Derived *derived, const int64_t cell[2]) {
    const Gradient gradient = gradient_at(derived, cell);
    return gradient.along[AXIS_X].q[MOMENTUM_Y] - gradient.along[AXIS_Y].q[MOMENTUM_X];
}

static double value_at(const Derived *derived, const int64_t cell[2]) {
    switch (derived->field) {
    case DERIVED_MACH:
        return gas_mach(gas_at(derived, cell), derived->problem->eos);
    case DERIVED_TEMPERATURE:
        return gas_temperature(gas_at(derived, cell), derived->problem->eos);
    case DERIVED_VORTICITY:
        return vorticity_at(derived, cell);
    default:
        return derived->steepest > 0
                   ? exp(-schlieren_contrast * (steepness_at(derived, cell) / derived->steepest))
                   : 1;
    }
}

void derived_values(const Derived *derived, Box block, double *values) {
#pragma omp parallel for collapse(2) if (is_worth_sharing(block))
    for (int64_t row = block.rows.first; row < block.rows.end; row++) {
        for (int64_t column = block.columns.first; column < block.columns.end; column++) {
            values[box_index(block, column, row)] = value_at(derived, (int64_t[]){column, row});
        }
    }
}

// What the density, or a scalar law's u, looks like from cell to cell.
#include "split2d/monitor/checks.h"

#include "core/mesh/ranks.h"

// Smaller zigzags, as a fraction of the values, do no harm.
static const double least_zigzag = 0.02;
// Of the variation, that may go up and down from one cell to the next.
static const double most_zigzag = 0.1;
// Below this Courant number at its jumps, a central scheme's viscosity is several times its usual
// one.
static const double least_courant = 0.12;

typedef struct {
    double variation, rates, zigzag;
} Sums;

static void add_face(const Problem *problem, const Field *cells, const int64_t cell[2], Axis axis,
                     Sums *sums) {
    double u[4];
    if (cell[axis] < 1 || cell[axis] + 2 >= problem->grid.cells[axis]) {
        return;
    }
    for (int i = 0; i < 4; i++) {
        u[i] = field_value(cells, cell[AXIS_X] + (axis == AXIS_X) * (i - 1),
                           cell[AXIS_Y] + (axis == AXIS_Y) * (i - 1), 0);
    }
    if (isnan(u[1] + u[2])) {
        return;
    }
    const double jump = u[2] - u[1], before = u[1] - u[0], after = u[3] - u[2];
    const int denser = fabs(u[2]) > fabs(u[1]);
    const State state = field_get(cells, cell[AXIS_X] + (axis == AXIS_X) * denser,
                                  cell[AXIS_Y] + (axis == AXIS_Y) * denser);
    const double tooth = fmin(fabs(jump), fmin(fabs(before), fabs(after)));
    const bool alternates = (jump > 0 ? before < 0 && after < 0 : before > 0 && after > 0);
    sums->variation += fabs(jump);
    sums->rates += fabs(jump) * problem_signal_speed(problem, state, axis) /
                   grid_spacing(&problem->grid, axis);
    sums->zigzag += alternates && tooth > least_zigzag * fabs(state.q[0]) ? tooth : 0;
}

static void add_cell(const Check *check, const int64_t cell[2], void *sums) {
    for (int axis = 0; axis <= grid_last_axis(&check->problem->grid); axis++) {
        add_face(check->problem, &check->solution->cells, cell, axis, sums);
    }
}

static Sums sum_faces(const Check *check) {
    Sums sums = {0};
    check_sample_cells(check, add_cell, &sums);
    ranks_sum((double *)&sums, sizeof sums / sizeof(double));
    return sums;
}

void check_smearing(const Check *check) {
    if (problem_needs(check->problem).averages_per_step && !HAS_WARNED(check, smearing)) {
        const Sums sums = sum_faces(check);
        const double courant = sums.rates / sums.variation * check->mean_dt; // NaN if uniform
        if (courant < least_courant) {
            WARN_ONCE(check, smearing, check->solution->clock.time, courant,
                      check->problem->scheme->name);
        }
    }
}

void check_oscillation(const Check *check) {
    const SchemeNeeds needs = problem_needs(check->problem);
    const Clock *clock = &check->solution->clock;
    if ((needs.unlimited || needs.full_viscosity) && !HAS_WARNED(check, oscillation)) {
        const Sums sums = sum_faces(check);
        if ((needs.unlimited && clock->fallback_faces > 0) ||
            sums.zigzag / sums.variation > most_zigzag) {
            WARN_ONCE(check, oscillation, clock->time, check->problem->scheme->name);
        }
    }
}

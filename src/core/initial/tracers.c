// A cell's mass fraction is a mass-weighted average, as its velocity is. So it is averaged as the
// velocity of a proxy gas, which has the real gas's density.
#include "core/initial/initial.h"

#include <float.h>

#include "core/initial/fluid_average.h"
#include "core/mesh/parallel_loop.h"
#include "core/mesh/ranks.h"

typedef struct {
    const Problem *problem;
    const Solution *solution;
    Problem proxy; // its formulas have this struct as their source
    int tracer;
} Filling;

static Choice choice_of_proxy(const void *source, int role, const Point *point) {
    const Filling *filling = source;
    const Formulas *formulas = &filling->problem->formulas;
    Choice choice = formulas_choice(formulas, role, point);
    const double density = choice.state.q[DENSITY];
    const double fraction =
        formulas->mass_fraction(formulas->source, choice.index, filling->tracer, point);
    choice.state = (State){{density, density * fraction, 0, density * (1 + fraction * fraction)}};
    return choice;
}

static StateBounds bounds_of_proxy(const void *source, int role, const Region *region) {
    const Filling *filling = source;
    const Formulas *formulas = &filling->problem->formulas;
    const StateBounds gas = formulas_bounds(formulas, role, region);
    const Interval density = gas.q[DENSITY];
    const Interval fraction =
        formulas->mass_fraction_bounds(formulas->source, role, filling->tracer, region);
    const Interval energy =
        interval_add(interval_point(1), interval_power(fraction, interval_point(2)));
    return (StateBounds){{density, interval_multiply(density, fraction), interval_point(0),
                          interval_multiply(density, energy)},
                         gas.jumps | fraction.jumps,
                         gas.is_uniform && interval_is_point(fraction)};
}

static double central_fraction(const Problem *problem, int tracer, const int64_t cell[2]) {
    const Formulas *formulas = &problem->formulas;
    const Point centre = cell_point(&problem->grid, cell[AXIS_X], cell[AXIS_Y], 0);
    const int state = formulas_choice(formulas, ROLE_INITIAL, &centre).index;
    return formulas->mass_fraction(formulas->source, state, tracer, &centre);
}

static double fraction_in(const Filling *filling, const int64_t cell[2], State proxy) {
    const double central = central_fraction(filling->problem, filling->tracer, cell);
    const double fraction = proxy.q[MOMENTUM_X] / proxy.q[DENSITY];
    // A mass fraction that is uniform in the cell must be free of round-off.
    return fabs(fraction - central) < 1e-14 * fabs(central) ? central : fraction;
}

static double sample_fraction(const Filling *filling, const int64_t cell[2]) {
    const Sampler sampler = sampler_of(&filling->proxy, ROLE_INITIAL, 0);
    State mean;
    if (fluid_average(&sampler, cell, &mean)) {
        return fraction_in(filling, cell, mean);
    }
    return filling->problem->sampling == SAMPLING_CENTER
               ? central_fraction(filling->problem, filling->tracer, cell)
               : fraction_in(filling, cell, cell_average(&sampler, cell[AXIS_X], cell[AXIS_Y]));
}

static bool check_fraction(const Problem *problem, int tracer, double fraction,
                           const int64_t cell[2], Error *error) {
    return mass_fraction_is_admissible(fraction) ||
           REFUSE(error, "%s: in %s, tracer_%s is %g", problem->formulas.origin[ROLE_INITIAL],
                  describe_cell(problem, cell[AXIS_X], cell[AXIS_Y]).text,
                  problem->tracer_names[tracer], fraction);
}

bool check_tracers_in_cell(const Problem *problem, const int64_t cell[2], Error *error) {
    bool ok = true;
    for (int tracer = 0; ok && tracer < problem->tracer_count; tracer++) {
        ok = check_fraction(problem, tracer, central_fraction(problem, tracer, cell), cell, error);
    }
    return ok;
}

static bool fill_cell(const Filling *filling, const int64_t cell[2], Interval bounds,
                      Error *error) {
    const Solution *solution = filling->solution;
    if (isnan(field_value(&solution->cells, cell[AXIS_X], cell[AXIS_Y], DENSITY))) {
        return true;
    }
    const double fraction = interval_is_point(bounds) ? bounds.low : sample_fraction(filling, cell);
    field_row(&solution->tracers, cell[AXIS_Y], filling->tracer)[cell[AXIS_X]] =
        fabs(fraction) < DBL_MIN ? 0 : fraction;
    return check_fraction(filling->problem, filling->tracer, fraction, cell, error);
}

static bool fill_box(void *context, Box box, State *buffer, Error *error) {
    const Filling *filling = context;
    const Formulas *formulas = &filling->problem->formulas;
    // The box is widened because in quasi-1D flow the averages may shift the faces.
    const Region region =
        cells_region(&filling->problem->grid, box_widen(box, 1), interval_point(0));
    const Interval bounds =
        formulas->mass_fraction_bounds(formulas->source, ROLE_INITIAL, filling->tracer, &region);
    if (box_cells(box) > LOOP_BOX_SIDE && !interval_is_point(bounds)) {
        return fill_box(context, box_half(box, 0), buffer, error) &&
               fill_box(context, box_half(box, 1), buffer, error);
    }
    bool ok = true;
    for (int64_t row = box.rows.first; row < box.rows.end; row++) {
        for (int64_t column = box.columns.first; ok && column < box.columns.end; column++) {
            ok = fill_cell(filling, (int64_t[]){column, row}, bounds, error);
        }
    }
    return ok;
}

static Interval bounds_of_solid(const void *source, const Region *region) {
    const Formulas *formulas = &((const Filling *)source)->problem->formulas;
    return formulas->solid_bounds(formulas->source, region);
}

static void start_filling(Filling *filling, const Problem *problem, const Solution *solution) {
    *filling = (Filling){problem, solution, *problem};
    Formulas *formulas = &filling->proxy.formulas;
    formulas->source = filling;
    formulas->choice_at = choice_of_proxy;
    formulas->bounds_of = bounds_of_proxy;
    formulas->solid_bounds = bounds_of_solid;
    formulas->uses[ROLE_INITIAL] |= formulas->mass_fractions_use[ROLE_INITIAL];
}

bool sample_part_tracers(const Problem *problem, const int64_t cell[2], const CellShape *shape,
                         int part, double *fractions, Error *error) {
    Filling filling;
    start_filling(&filling, problem, NULL);
    const Sampler sampler = sampler_of(&filling.proxy, ROLE_INITIAL, 0);
    bool ok = true;
    for (; ok && filling.tracer < problem->tracer_count; filling.tracer++) {
        fractions[filling.tracer] =
            fraction_in(&filling, cell, part_average(&sampler, cell, shape, part));
        ok = check_fraction(problem, filling.tracer, fractions[filling.tracer], cell, error);
    }
    return ok;
}

bool initial_fill_tracers(const Problem *problem, const Solution *solution, Error *error) {
    Filling filling;
    start_filling(&filling, problem, solution);
    const Box cells = field_box(&solution->cells);
    bool ok = true;
    for (; ok && filling.tracer < problem->tracer_count; filling.tracer++) {
        ok = ranks_agree(parallel_for_boxes(&problem->grid, cells, fill_box, &filling, error),
                         error);
    }
    return ok;
}

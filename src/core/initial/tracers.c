// A cell's share of a tracer is a mean by mass, as its velocity is. So the share is sampled as the
// velocity of a made-up gas, which has the real one's density.
#include "core/initial/initial.h"

#include <float.h>

#include "core/initial/cell_average.h"
#include "core/mesh/parallel_loop.h"
#include "core/mesh/ranks.h"

// The source of the made-up gas's formulas.
typedef struct {
    const Problem *problem;
    int tracer;
} Tracer;

typedef struct {
    Tracer real;
    Problem proxy;
    const Solution *solution;
} Filling;

static Choice choice_of_proxy(const void *source, int role, const Point *point) {
    const Tracer *real = source;
    const Formulas *formulas = &real->problem->formulas;
    Choice choice = formulas_choice(formulas, role, point);
    const double density = choice.state.q[DENSITY],
                 mass_fraction = formulas->mass_fraction(real->problem->formulas.source,
                                                         choice.index, real->tracer, point);
    choice.state = (State){
        {density, density * mass_fraction, 0, density * (1 + mass_fraction * mass_fraction)}};
    return choice;
}

static StateBounds bounds_of_proxy(const void *source, int role, const Region *region) {
    const Tracer *real = source;
    const Formulas *formulas = &real->problem->formulas;
    const StateBounds gas = formulas_bounds(formulas, role, region);
    const Interval density = gas.q[DENSITY],
                   mass_fraction = formulas->mass_fraction_bounds(real->problem->formulas.source,
                                                                  role, real->tracer, region);
    const Interval heat =
        interval_add(interval_point(1), interval_power(mass_fraction, interval_point(2)));
    return (StateBounds){{density, interval_multiply(density, mass_fraction), interval_point(0),
                          interval_multiply(density, heat)},
                         gas.jumps | mass_fraction.jumps,
                         gas.is_uniform && interval_is_point(mass_fraction)};
}

static Interval mass_fraction_bounds(const Tracer *real, Box box) {
    // A scheme may shift a duct's faces by a part of a cell.
    const Region region = cells_region(&real->problem->grid, box_widen(box, 1), interval_point(0));
    return real->problem->formulas.mass_fraction_bounds(real->problem->formulas.source,
                                                        ROLE_INITIAL, real->tracer, &region);
}

static double sample_mass_fraction(const Filling *filling, int64_t column, int64_t row) {
    const Tracer *real = &filling->real;
    const Formulas *formulas = &real->problem->formulas;
    const Point centre = cell_point(&real->problem->grid, column, row, 0);
    const int state = formulas_choice(formulas, ROLE_INITIAL, &centre).index;
    const double central =
        formulas->mass_fraction(real->problem->formulas.source, state, real->tracer, &centre);
    if (real->problem->sampling == SAMPLING_CENTER) {
        return central;
    }
    const Sampler sampler = sampler_of(&filling->proxy, ROLE_INITIAL, 0);
    const State mean = cell_average(&sampler, column, row);
    const double mass_fraction = mean.q[MOMENTUM_X] / mean.q[DENSITY];
    // Rounding must not roughen a share that is the same all over the cell.
    return fabs(mass_fraction - central) < 1e-14 * fabs(central) ? central : mass_fraction;
}

bool check_mass_fraction(const Problem *problem, int tracer, double mass_fraction,
                         const int64_t cell[2], Error *error) {
    return mass_fraction_is_admissible(mass_fraction) ||
           REFUSE(error, "%s: in %s, tracer_%s is %g", problem->formulas.origin[ROLE_INITIAL],
                  describe_cell(problem, cell[AXIS_X], cell[AXIS_Y]).text,
                  problem->tracer_names[tracer], mass_fraction);
}

static bool store_mass_fraction(const Filling *filling, int64_t column, int64_t row,
                                Interval bounds, Error *error) {
    const Tracer *real = &filling->real;
    const Problem *problem = real->problem;
    if (isnan(field_value(&filling->solution->cells, column, row, DENSITY))) {
        return true;
    }
    const double mass_fraction =
        interval_is_point(bounds) ? bounds.low : sample_mass_fraction(filling, column, row);
    field_row(&filling->solution->tracers, row, real->tracer)[column] =
        fabs(mass_fraction) < DBL_MIN ? 0 : mass_fraction;
    return check_mass_fraction(problem, real->tracer, mass_fraction, (int64_t[]){column, row},
                               error);
}

static bool fill_box(const Filling *filling, Box box, Error *error) {
    const Tracer *real = &filling->real;
    const Interval bounds = mass_fraction_bounds(real, box);
    if (box_cells(box) > LOOP_BOX_SIDE && !interval_is_point(bounds)) {
        return fill_box(filling, box_half(box, 0), error) &&
               fill_box(filling, box_half(box, 1), error);
    }
    bool ok = true;
    for (int64_t row = box.span[AXIS_Y].first; row < box.span[AXIS_Y].end; row++) {
        for (int64_t column = box.span[AXIS_X].first; ok && column < box.span[AXIS_X].end;
             column++) {
            ok = store_mass_fraction(filling, column, row, bounds, error);
        }
    }
    return ok;
}

static bool fill_loop_box(void *context, Box box, State *buffer, Error *error) {
    (void)buffer;
    return fill_box(context, box, error);
}

bool initial_fill_tracers(const Problem *problem, const Solution *solution, Error *error) {
    Filling filling = {{problem}, *problem, solution};
    Formulas *formulas = &filling.proxy.formulas;
    formulas->source = &filling.real;
    formulas->choice_at = choice_of_proxy;
    formulas->bounds_of = bounds_of_proxy;

    formulas->uses[ROLE_INITIAL] |= formulas->mass_fractions_use[ROLE_INITIAL];
    bool ok = true;
    for (; ok && filling.real.tracer < problem->tracer_count; filling.real.tracer++) {
        ok = ranks_agree(parallel_for_boxes(problem, field_box(&solution->cells), fill_loop_box,
                                            &filling, error),
                         error);
    }
    return ok;
}

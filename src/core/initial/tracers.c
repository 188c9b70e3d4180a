// A cell's share of a tracer is a mean by mass, as its velocity is. So the share is sampled as the
// velocity of a made-up gas, which has the real one's density.
#include "core/initial/initial.h"

#include <float.h>

#include "core/initial/cell_average.h"
#include "core/initial/sampling.h"
#include "core/mesh/parallel_loop.h"
#include "core/mesh/ranks.h"

// The source of the made-up gas's formulas.
typedef struct {
    const Problem *problem;
    int tracer;
} Dye;

typedef struct {
    Dye dye;
    Problem made_up;
    const Solution *solution;
} Filling;

static Pick pick_made_up(const void *source, int role, const Point *point) {
    const Dye *dye = source;
    const Formulas *formulas = &dye->problem->formulas;
    Pick pick = formulas->pick(dye->problem->formulas.source, role, point);
    const double density = pick.state.q[DENSITY],
                 share =
                     formulas->share(dye->problem->formulas.source, pick.index, dye->tracer, point);
    pick.state = (State){{density, density * share, 0, density * (1 + share * share)}};
    return pick;
}

static Enclosure enclose_made_up(const void *source, int role, const Region *region) {
    const Dye *dye = source;
    const Formulas *formulas = &dye->problem->formulas;
    const Enclosure gas = formulas->enclose(dye->problem->formulas.source, role, region);
    const Interval density = gas.q[DENSITY],
                   share = formulas->enclose_share(dye->problem->formulas.source, role, dye->tracer,
                                                   region);
    const Interval heat = interval_add(interval_point(1), interval_power(share, interval_point(2)));
    return (Enclosure){{density, interval_multiply(density, share), interval_point(0),
                        interval_multiply(density, heat)},
                       gas.jumps | share.jumps,
                       gas.is_uniform && interval_is_point(share)};
}

static double area_of_made_up(const void *source, const Point *point) {
    const Dye *dye = source;
    return dye->problem->formulas.area(dye->problem->formulas.source, point);
}

static Interval enclose_share(const Dye *dye, Box box) {
    // A scheme may shift a duct's faces by a part of a cell.
    const Region region = cells_region(&dye->problem->grid, box_widen(box, 1), interval_point(0));
    return dye->problem->formulas.enclose_share(dye->problem->formulas.source, ROLE_INITIAL,
                                                dye->tracer, &region);
}

static double sample_share(const Filling *filling, int64_t column, int64_t row) {
    const Dye *dye = &filling->dye;
    const Formulas *formulas = &dye->problem->formulas;
    const Point centre = cell_point(&dye->problem->grid, column, row, 0);
    const int state = formulas->pick(dye->problem->formulas.source, ROLE_INITIAL, &centre).index;
    const double central =
        formulas->share(dye->problem->formulas.source, state, dye->tracer, &centre);
    if (dye->problem->sampling == SAMPLING_CENTER) {
        return central;
    }
    const Sampler sampler = sampler_of(&filling->made_up, ROLE_INITIAL, 0);
    const State mean = cell_average(&sampler, column, row);
    const double share = mean.q[MOMENTUM_X] / mean.q[DENSITY];
    // Rounding must not roughen a share that is the same all over the cell.
    return fabs(share - central) < 1e-14 * fabs(central) ? central : share;
}

bool check_share(const Problem *problem, int tracer, double share, const int64_t cell[2],
                 Error *error) {
    return share_is_admissible(share) ||
           REFUSE(error, "%s: in %s, tracer_%s is %g", problem->formulas.origin[ROLE_INITIAL],
                  describe_cell(problem, cell[AXIS_X], cell[AXIS_Y]).text,
                  problem->tracer_names[tracer], share);
}

static bool store_share(const Filling *filling, int64_t column, int64_t row, Interval bounds,
                        Error *error) {
    const Dye *dye = &filling->dye;
    const Problem *problem = dye->problem;
    if (isnan(field_value(&filling->solution->cells, column, row, DENSITY))) {
        return true;
    }
    const double share =
        interval_is_point(bounds) ? bounds.low : sample_share(filling, column, row);
    field_row(&filling->solution->tracers, row, dye->tracer)[column] =
        fabs(share) < DBL_MIN ? 0 : share;
    return check_share(problem, dye->tracer, share, (int64_t[]){column, row}, error);
}

static bool fill_box(const Filling *filling, Box box, Error *error) {
    const Dye *dye = &filling->dye;
    const Interval bounds = enclose_share(dye, box);
    if (box_cells(box) > PIECE_SIDE && !interval_is_point(bounds)) {
        return fill_box(filling, box_half(box, 0), error) &&
               fill_box(filling, box_half(box, 1), error);
    }
    bool ok = true;
    for (int64_t row = box.span[AXIS_Y].first; row < box.span[AXIS_Y].end; row++) {
        for (int64_t column = box.span[AXIS_X].first; ok && column < box.span[AXIS_X].end;
             column++) {
            ok = store_share(filling, column, row, bounds, error);
        }
    }
    return ok;
}

static bool fill_piece(void *context, Box piece, Error *error) {
    return fill_box(context, piece, error);
}

bool initial_fill_tracers(const Problem *problem, const Solution *solution, Error *error) {
    Filling filling = {{problem}, *problem, solution};
    Formulas *formulas = &filling.made_up.formulas;
    formulas->source = &filling.dye;
    formulas->pick = pick_made_up;
    formulas->enclose = enclose_made_up;
    formulas->area = area_of_made_up;
    formulas->uses[ROLE_INITIAL] |= formulas->shares_use[ROLE_INITIAL];
    bool ok = true;
    for (; ok && filling.dye.tracer < problem->tracer_count; filling.dye.tracer++) {
        ok = ranks_agree(
            for_each_piece(problem, field_box(&solution->cells), fill_piece, &filling, error),
            error);
    }
    return ok;
}

#include "core/initial/box_sampling.h"

#include "core/geometry/cell_shape.h"

#include <string.h>

#include "core/initial/sampling.h"
#include "core/mesh/parallel_loop.h"

enum { PADDED_SIDE = PIECE_SIDE + 2 };

// Averages come from central values where second differences are below this share of the values.
static const double gentle_curvature = 0.01;

typedef struct {
    Sampler sampler;
    const Samples *samples;
    bool uses_centres; // averages may come from the values at the centres
    // Those values round the box, each worked out when first needed.
    Pick centres[PADDED_SIDE * PADDED_SIDE];
    bool known[PADDED_SIDE * PADDED_SIDE];
} Filling;

static bool is_fluid(const Samples *samples, int64_t index) {
    return !samples->solid || !samples->solid[index];
}

// The sign of a zero would show which way a cell was filled, and so how the grid was cut.
static State without_negative_zeros(State state) {
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        state.q[k] += 0.0;
    }
    return state;
}

static void store_pick(const Samples *samples, int64_t column, int64_t row, const Pick *pick) {
    const int64_t index = box_index(samples->box, column, row);
    samples->values[index] = without_negative_zeros(pick->state);
    if (samples->census) {
        samples->census->cells[pick->index] += is_fluid(samples, index);
    }
}

static bool uses_centres(const Sampler *sampler) {
    const Problem *problem = sampler->problem;
    const unsigned plane = USES_X | USES_Y;
    return problem->sampling == SAMPLING_AVERAGE && !problem->has_area &&
           (problem->formulas.states_use[sampler->role] & plane) == plane;
}

static Pick pick_centre(const Sampler *sampler, int64_t column, int64_t row) {
    const Point point = cell_point(&sampler->problem->grid, column, row, sampler->time);
    return sampler_pick(sampler, &point);
}

// An average from centres looks at the neighbours too.
static bool is_uniform(const Sampler *sampler, Box box, const Enclosure *enclosure) {
    return enclosure->is_uniform &&
           (!uses_centres(sampler) || sampler_enclose(sampler, box_widen(box, 1)).is_uniform);
}

bool sample_if_uniform(const Sampler *sampler, Box box, Pick *pick) {
    const Enclosure enclosure = sampler_enclose(sampler, box);
    if (!is_uniform(sampler, box, &enclosure)) {
        return false;
    }
    *pick = pick_centre(sampler, box.span[AXIS_X].first, box.span[AXIS_Y].first);
    return true;
}

static void fill_uniform(const Filling *filling, Box box) {
    const Pick pick =
        pick_centre(&filling->sampler, box.span[AXIS_X].first, box.span[AXIS_Y].first);
    for (int64_t row = box.span[AXIS_Y].first; row < box.span[AXIS_Y].end; row++) {
        for (int64_t column = box.span[AXIS_X].first; column < box.span[AXIS_X].end; column++) {
            store_pick(filling->samples, column, row, &pick);
        }
    }
}

// The general way, for any cell. `crossed` tells whether a jump may cross it.
static void fill_cell(const Filling *filling, int64_t column, int64_t row, bool crossed) {
    const Samples *samples = filling->samples;
    const int64_t index = box_index(samples->box, column, row);
    if (!is_fluid(samples, index)) {
        return;
    }
    if (samples->gives_up && samples->gives_up(samples->context)) {
        samples->values[index] = (State){{0}};
        return;
    }
    bool picked[MAX_STATES] = {0};
    Sampler sampler = filling->sampler;
    const Problem *problem = sampler.problem;
    sampler.picked = picked;
    samples->values[index] = without_negative_zeros(problem->sampling == SAMPLING_CENTER
                                                        ? pick_centre(&sampler, column, row).state
                                                        : cell_average(&sampler, column, row));
    for (int state = 0; samples->census && state < problem->formulas.state_count; state++) {
        samples->census->cells[state] += picked[state];
        samples->census->crossed[state] += picked[state] && crossed;
    }
}

static const Pick *centre_value(Filling *filling, int64_t column, int64_t row) {
    const int64_t index = box_index(box_widen(filling->samples->box, 1), column, row);
    if (!filling->known[index]) {
        filling->centres[index] = pick_centre(&filling->sampler, column, row);
        filling->known[index] = true;
    }
    return &filling->centres[index];
}

// u + (δ²ₓu + δ²ᵧu)/24 is the average to fourth order, for one evaluation a cell.
static bool fill_from_centres(Filling *filling, int64_t column, int64_t row) {
    Pick pick = *centre_value(filling, column, row);
    const State *left = &centre_value(filling, column - 1, row)->state,
                *right = &centre_value(filling, column + 1, row)->state;
    const State *below = &centre_value(filling, column, row - 1)->state,
                *above = &centre_value(filling, column, row + 1)->state;
    const State scales = sampler_scales(&filling->sampler, pick.state);
    bool gentle = true;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        const double along = (left->q[k] + right->q[k]) - 2 * pick.state.q[k];
        const double across = (below->q[k] + above->q[k]) - 2 * pick.state.q[k];
        gentle &= fabs(along) + fabs(across) <= gentle_curvature * scales.q[k];
        pick.state.q[k] += (along + across) * (1.0 / 24);
    }
    if (!gentle || !state_is_admissible(pick.state, filling->sampler.problem->equations)) {
        return false;
    }
    store_pick(filling->samples, column, row, &pick);
    return true;
}

// Whether these cells and their neighbours have neither a jump nor room for a peak between centres.
static bool is_smooth(const Filling *filling, Box box) {
    const Enclosure enclosure = sampler_enclose(&filling->sampler, box_widen(box, 1));
    State least = {{0}};
    for (int k = 0; filling->sampler.problem->equations == EQUATIONS_EULER && k < MAX_COMPONENTS;
         k++) {
        least.q[k] = enclosure.q[k].low;
    }
    const State scales = sampler_scales(&filling->sampler, least);
    bool smooth = !enclosure.jumps;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        smooth &= interval_width(enclosure.q[k]) <= scales.q[k];
    }
    return smooth;
}

static void fill_without_jumps(Filling *filling, Box box) {
    const Sampler *sampler = &filling->sampler;
    for (int64_t row = box.span[AXIS_Y].first; row < box.span[AXIS_Y].end; row++) {
        for (int64_t column = box.span[AXIS_X].first; column < box.span[AXIS_X].end; column++) {
            if (sampler->problem->sampling == SAMPLING_CENTER) {
                const Pick pick = pick_centre(sampler, column, row);
                store_pick(filling->samples, column, row, &pick);
            } else if (!filling->uses_centres || !fill_from_centres(filling, column, row)) {
                fill_cell(filling, column, row, false);
            }
        }
    }
}

static void fill_box(Filling *filling, Box box) {
    const Enclosure enclosure = sampler_enclose(&filling->sampler, box);
    if (is_uniform(&filling->sampler, box, &enclosure)) {
        fill_uniform(filling, box);
    } else if (!enclosure.jumps && (!filling->uses_centres || is_smooth(filling, box))) {
        fill_without_jumps(filling, box);
    } else if (box_cells(box) == 1) {
        fill_cell(filling, box.span[AXIS_X].first, box.span[AXIS_Y].first, enclosure.jumps);
    } else {
        fill_box(filling, box_half(box, 0));
        fill_box(filling, box_half(box, 1));
    }
}

void sample_box(const Sampler *sampler, const Samples *samples) {
    Filling filling;
    filling.sampler = *sampler;
    filling.samples = samples;
    filling.uses_centres = uses_centres(sampler);
    for (int64_t i = 0; filling.uses_centres && i < box_cells(box_widen(samples->box, 1)); i++) {
        filling.known[i] = false;
    }
    fill_box(&filling, samples->box);
}

static bool are_alike(const Problem *problem, Box box) {
    const Region centres = cells_region(&problem->grid, box, interval_point(0));
    return problem->has_smooth_walls
               ? cells_are_uncut(problem, box, 0)
               : interval_is_point(interval_not(
                     problem->formulas.enclose_solid(problem->formulas.source, &centres)));
}

static void fill_solid(const Problem *problem, Box whole, Box box, bool *solid) {
    if (box_cells(box) > 1 && problem->has_solid && !are_alike(problem, box)) {
        fill_solid(problem, whole, box_half(box, 0), solid);
        fill_solid(problem, whole, box_half(box, 1), solid);
        return;
    }
    const bool value = cell_is_solid(problem, box.span[AXIS_X].first, box.span[AXIS_Y].first);
    for (int64_t row = box.span[AXIS_Y].first; row < box.span[AXIS_Y].end; row++) {
        memset(&solid[box_index(whole, box.span[AXIS_X].first, row)], value,
               range_length(box.span[AXIS_X]) * sizeof *solid);
    }
}

void sample_solid(const Problem *problem, Box box, bool *solid) {
    fill_solid(problem, box, box, solid);
}

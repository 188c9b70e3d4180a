#include "core/initial/box_sampling.h"

#include <string.h>

#include "core/initial/fluid_average.h"
#include "core/initial/sampling.h"
#include "core/mesh/parallel_loop.h"

// A stencil spans three rows. All of a box's would be too much for a thread's stack.
enum { PADDED_SIDE = LOOP_BOX_SIDE + 2, KEPT_ROWS = 4 };

// Averages come from central values where the relative second differences are below this.
static const double curvature_limit = 0.01;

typedef struct {
    Sampler sampler;
    const Samples *samples;
    bool uses_centres; // averages may come from the values at the centres
    // The latest of those values in the box and a halo of one cell, each computed when first
    // needed.
    Choice centres[KEPT_ROWS][PADDED_SIDE];
    int8_t held_row[KEPT_ROWS][PADDED_SIDE]; // counted from that halo, or -1
} Filling;

static bool is_fluid(const Samples *samples, int64_t index) {
    return !samples->solid || !samples->solid[index];
}

// The sign of a zero would show which way a cell was filled, and so how the grid was divided.
static State without_negative_zeros(State state) {
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        state.q[k] += 0.0;
    }
    return state;
}

static void store_choice(const Samples *samples, int64_t column, int64_t row,
                         const Choice *choice) {
    const int64_t index = box_index(samples->box, column, row);
    samples->values[index] = without_negative_zeros(choice->state);
    if (samples->census) {
        samples->census->cells[choice->index] += is_fluid(samples, index);
    }
}

static bool uses_centres(const Sampler *sampler) {
    const Problem *problem = sampler->problem;
    const unsigned plane = USES_X | USES_Y;
    return problem->sampling == SAMPLING_AVERAGE && !problem->has_area &&
           (problem->formulas.states_use[sampler->role] & plane) == plane;
}

static Choice choice_at_centre(const Sampler *sampler, int64_t column, int64_t row) {
    const Point point = cell_point(&sampler->problem->grid, column, row, sampler->time);
    return sampler_choice(sampler, &point);
}

// An average from centres depends on the neighbours too.
static bool is_uniform(const Sampler *sampler, Box box, const StateBounds *state_bounds) {
    return state_bounds->is_uniform &&
           (!uses_centres(sampler) || sampler_bounds(sampler, box_widen(box, 1)).is_uniform);
}

bool sample_if_uniform(const Sampler *sampler, Box box, Choice *choice) {
    const StateBounds state_bounds = sampler_bounds(sampler, box);
    if (!is_uniform(sampler, box, &state_bounds)) {
        return false;
    }
    *choice = choice_at_centre(sampler, box.columns.first, box.rows.first);
    return true;
}

static void fill_uniform(const Filling *filling, Box box) {
    const Choice choice = choice_at_centre(&filling->sampler, box.columns.first, box.rows.first);
    for (int64_t row = box.rows.first; row < box.rows.end; row++) {
        for (int64_t column = box.columns.first; column < box.columns.end; column++) {
            store_choice(filling->samples, column, row, &choice);
        }
    }
}

// The general way, for any cell. `crossed` tells whether a jump may cross it. False if it is left
// for another way.
static bool fill_cell(const Filling *filling, int64_t column, int64_t row, bool crossed,
                      bool only_if_cut) {
    const Samples *samples = filling->samples;
    const int64_t index = box_index(samples->box, column, row);
    if (!is_fluid(samples, index)) {
        return true;
    }
    if (samples->is_cancelled && samples->is_cancelled(samples->context)) {
        samples->values[index] = (State){{0}};
        return true;
    }
    bool chosen[MAX_STATES] = {0};
    Sampler sampler = filling->sampler;
    const Problem *problem = sampler.problem;
    State value;
    sampler.chosen = chosen;
    if (!only_if_cut) {
        value = problem->sampling == SAMPLING_CENTER ? choice_at_centre(&sampler, column, row).state
                                                     : cell_average(&sampler, column, row);
    } else if (!fluid_average(&sampler, (int64_t[]){column, row}, &value)) {
        return false;
    }
    samples->values[index] = without_negative_zeros(value);
    for (int state = 0; samples->census && state < problem->formulas.state_count; state++) {
        samples->census->cells[state] += chosen[state];
        samples->census->crossed[state] += chosen[state] && crossed;
    }
    return true;
}

static const Choice *centre_value(Filling *filling, int64_t column, int64_t row) {
    const Box box = filling->samples->box;
    const int64_t i = column + 1 - box.columns.first, j = row + 1 - box.rows.first;
    if (filling->held_row[j % KEPT_ROWS][i] != j) {
        filling->centres[j % KEPT_ROWS][i] = choice_at_centre(&filling->sampler, column, row);
        filling->held_row[j % KEPT_ROWS][i] = (int8_t)j;
    }
    return &filling->centres[j % KEPT_ROWS][i];
}

// u + (δ²ₓu + δ²ᵧu)/24 is the average to fourth order, for one evaluation a cell.
static bool fill_from_centres(Filling *filling, int64_t column, int64_t row) {
    Choice choice = *centre_value(filling, column, row);
    const State *left = &centre_value(filling, column - 1, row)->state,
                *right = &centre_value(filling, column + 1, row)->state;
    const State *below = &centre_value(filling, column, row - 1)->state,
                *above = &centre_value(filling, column, row + 1)->state;
    const State scales = sampler_scales(&filling->sampler, choice.state);
    bool resolved = true;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        const double along = (left->q[k] + right->q[k]) - 2 * choice.state.q[k];
        const double across = (below->q[k] + above->q[k]) - 2 * choice.state.q[k];
        resolved &= fabs(along) + fabs(across) <= curvature_limit * scales.q[k];
        choice.state.q[k] += (along + across) * (1.0 / 24);
    }
    if (!resolved || !state_is_admissible(choice.state, filling->sampler.problem->equations)) {
        return false;
    }
    store_choice(filling->samples, column, row, &choice);
    return true;
}

// Whether these cells and their neighbours have neither a jump nor room for a peak between centres.
static bool is_smooth(const Filling *filling, Box box) {
    const StateBounds state_bounds = sampler_bounds(&filling->sampler, box_widen(box, 1));
    return sampler_is_smooth(&filling->sampler, &state_bounds);
}

static void fill_without_jumps(Filling *filling, Box box) {
    const Sampler *sampler = &filling->sampler;
    for (int64_t row = box.rows.first; row < box.rows.end; row++) {
        for (int64_t column = box.columns.first; column < box.columns.end; column++) {
            if (sampler->problem->sampling == SAMPLING_CENTER) {
                const Choice choice = choice_at_centre(sampler, column, row);
                store_choice(filling->samples, column, row, &choice);
            } else if (!filling->uses_centres || !fill_from_centres(filling, column, row)) {
                fill_cell(filling, column, row, false, false);
            }
        }
    }
}

static void fill_box(Filling *filling, Box box) {
    const Problem *problem = filling->sampler.problem;
    const StateBounds state_bounds = sampler_bounds(&filling->sampler, box);
    const int64_t column = box.columns.first, row = box.rows.first;
    if (is_uniform(&filling->sampler, box, &state_bounds)) {
        fill_uniform(filling, box);
        return;
    }
    const bool is_one = box_cells(box) == 1,
               may_be_cut = problem->has_cut_cell_walls && !cells_are_uncut(problem, box, 0);
    if (is_one && may_be_cut && fill_cell(filling, column, row, state_bounds.jumps, true)) {
        return;
    }
    if ((is_one || !may_be_cut) && !state_bounds.jumps &&
        (!filling->uses_centres || is_smooth(filling, box))) {
        fill_without_jumps(filling, box);
    } else if (is_one) {
        fill_cell(filling, column, row, state_bounds.jumps, false);
    } else {
        fill_box(filling, box_half(box, 0));
        fill_box(filling, box_half(box, 1));
    }
}

void sample_box(const Sampler *sampler, const Samples *samples) {
    Filling filling; // too large to zero for a box of one cell
    filling.sampler = *sampler;
    filling.samples = samples;
    filling.uses_centres = uses_centres(sampler);
    memset(filling.held_row, -1, sizeof filling.held_row);
    fill_box(&filling, samples->box);
}

static bool solid_is_uniform_in(const Problem *problem, Box box) {
    const Region centres = cells_region(&problem->grid, box, interval_point(0));
    return problem->has_cut_cell_walls
               ? cells_are_uncut(problem, box, 0)
               : interval_is_point(interval_not(
                     problem->formulas.solid_bounds(problem->formulas.source, &centres)));
}

static void fill_solid(const Problem *problem, Box whole, Box box, bool *solid) {
    if (box_cells(box) > 1 && problem->has_solid && !solid_is_uniform_in(problem, box)) {
        fill_solid(problem, whole, box_half(box, 0), solid);
        fill_solid(problem, whole, box_half(box, 1), solid);
        return;
    }
    const bool value = cell_is_solid(problem, box.columns.first, box.rows.first);
    for (int64_t row = box.rows.first; row < box.rows.end; row++) {
        memset(&solid[box_index(whole, box.columns.first, row)], value,
               range_length(box.columns) * sizeof *solid);
    }
}

void sample_solid(const Problem *problem, Box box, bool *solid) {
    fill_solid(problem, box, box, solid);
}

// The average of a formula over one cell, so that the cell has the formula's mass and energy.
#pragma once

#include "core/initial/quadrature.h"

// One of the problem's state formulas, at one time.
typedef struct {
    const Problem *problem;
    int role;
    double time;
    bool *chosen;        // unless NULL, marks each state that is met
    double scalar_scale; // the size of a scalar law's u on the whole grid
    bool shifts_faces;   // to suit a scheme whose volumes are means of face areas
} Sampler;

Sampler sampler_of(const Problem *problem, int role, double time);
Choice sampler_choice(const Sampler *sampler, const Point *point);
State sampler_state(const void *sampler, const Point *point); // for an Integrand
// The bounds of the formula in some cells. A jump on their outer faces does not count.
StateBounds sampler_bounds(const Sampler *sampler, Box cells);
// The reference magnitude of each variable of a state.
State sampler_scales(const Sampler *sampler, State state);

// Whether such bounds leave room for neither a jump nor a peak.
bool sampler_is_smooth(const Sampler *sampler, const StateBounds *bounds);

// An inadmissible value is returned as it is.
State cell_average(const Sampler *sampler, int64_t column, int64_t row);

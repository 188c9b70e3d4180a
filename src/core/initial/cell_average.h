// The average of a formula over one cell, which holds the mass and energy that the formula does.
#pragma once

#include "core/initial/quadrature.h"

// One thread's use of one formula at one time.
typedef struct {
    const Problem *problem;
    int role;
    double time;
    bool *chosen;        // unless NULL, marks each state that is met
    double scalar_scale; // the size of a scalar law's u on the whole grid
    bool shifts_faces;
} Sampler;

Sampler sampler_of(const Problem *problem, int role, double time);
Choice sampler_choice(const Sampler *sampler, const Point *point);
// What the formula may be in some cells. A jump on their outer faces does not count.
StateBounds sampler_bounds(const Sampler *sampler, Box cells);
// What each variable of a state is large or small against.
State sampler_scales(const Sampler *sampler, State state);

// An inadmissible value is returned as it is.
State cell_average(const Sampler *sampler, int64_t column, int64_t row);

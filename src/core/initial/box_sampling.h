// A formula's values in a box of at most LOOP_BOX_CELLS cells. Most of a grid is uniform or smooth,
// and interval bounds show that for many cells at once. No cell's value depends on the box.
#pragma once

#include "core/initial/cell_average.h"

// For each state, how many fluid cells received some of it, and how many of those a jump crosses.
typedef struct {
    uint64_t fluid_cells; // in all, which the caller counts
    uint64_t cells[MAX_STATES], crossed[MAX_STATES];
} Census;

// The arrays go row by row.
typedef struct {
    Box box;
    State *values;     // averages or central values, as the problem asks
    const bool *solid; // cells that may be left out; NULL for none
    Census *census;    // unless NULL, added to
    // Unless NULL, called before each costly cell. Once it returns true, the values are invalid.
    bool (*is_cancelled)(void *context);
    void *context;
} Samples;

// Whether all cells of a box get the same value, and if so which.
bool sample_if_uniform(const Sampler *sampler, Box box, Choice *choice);
void sample_box(const Sampler *sampler, const Samples *samples);
// Marks the solid cells: those with a solid centre, or with cut-cell walls those without any fluid.
void sample_solid(const Problem *problem, Box box, bool *solid);

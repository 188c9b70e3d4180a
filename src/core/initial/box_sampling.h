// A formula's values in a box of at most LOOP_BOX_CELLS cells. Most of a grid is uniform or smooth,
// and an enclosure shows that for many cells at once. No cell's value depends on the box.
#pragma once

#include "core/initial/cell_average.h"

// For each state, how many fluid cells received some of it, and how many of those a jump crosses.
typedef struct {
    uint64_t cells[MAX_STATES], crossed[MAX_STATES];
} Census;

// The arrays go row by row.
typedef struct {
    Box box;
    State *values;     // averages or central values, as the problem asks
    const bool *solid; // cells that may be left out; NULL for none
    Census *census;    // unless NULL, added to
    // Unless NULL, asked before each costly cell. Once it says yes, the values are worthless.
    bool (*gives_up)(void *context);
    void *context;
} Samples;

// Whether all cells of a box get the same value, and if so which.
bool sample_if_uniform(const Sampler *sampler, Box box, Choice *choice);
void sample_box(const Sampler *sampler, const Samples *samples);
// Whether each cell's centre meets the problem's condition for a solid.
void sample_solid(const Problem *problem, Box box, bool *solid);

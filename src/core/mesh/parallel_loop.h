// A parallel loop over the cells of a grid, in boxes.
#pragma once

#include "core/error.h"
#include "core/mesh/grid.h"
#include "core/physics/state.h"

enum { LOOP_BOX_CELLS = 4096, LOOP_BOX_SIDE = 64 };

// The boxes of a row are numbered from the left.
static inline int64_t loop_box_width(const Grid *grid) {
    return grid->dimensions == 2 ? LOOP_BOX_SIDE : LOOP_BOX_CELLS;
}

// `buffer` is the thread's own, with room for LOOP_BOX_CELLS states: too much for its stack.
typedef bool (*BoxWork)(void *context, Box box, State *buffer, Error *error);

// Calls `work` on boxes of `cells`, in parallel. The error is that of the first box that failed.
bool parallel_for_boxes(const Grid *grid, Box cells, BoxWork work, void *context, Error *error);

// The size of the team that OpenMP gives to a region that asks for so many threads.
int threads_granted(int threads);
// Gives a thread that OpenMP has pinned the cores of all places. If that fails it is only slower.
void unpin_thread(void);

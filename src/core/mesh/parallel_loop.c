#include "core/mesh/parallel_loop.h"

#include <omp.h>
#include <sched.h>
#include <stdlib.h>

// Boxes are cut at the same places whichever cells are asked for.
static Box box_at(const Grid *grid, Box cells, Box places, int64_t index) {
    const int64_t across = range_length(places.columns), width = loop_box_width(grid);
    const int64_t column = (places.columns.first + index % across) * width;
    const int64_t row = (places.rows.first + index / across) * LOOP_BOX_SIDE;
    return (Box){{range_clip((Range){column, column + width}, cells.columns),
                  range_clip((Range){row, row + LOOP_BOX_SIDE}, cells.rows)}};
}

// Threads that fill the same rows would wait for each other's page faults.
static int64_t boxes_at_a_time(Box places, int64_t boxes) {
    const int64_t across = range_length(places.columns);
    return boxes >= 16 * across * omp_get_num_threads() ? index_max(across, 1) : 1;
}

bool parallel_for_boxes(const Grid *grid, Box cells, BoxWork work, void *context, Error *error) {
    const int64_t width = loop_box_width(grid);
    const Box places = {
        {{cells.columns.first / width, divide_up(cells.columns.end, width)},
         {cells.rows.first / LOOP_BOX_SIDE, divide_up(cells.rows.end, LOOP_BOX_SIDE)}}};
    const int64_t boxes = box_is_empty(cells) ? 0 : box_cells(places);
    int64_t first_failure = INT64_MAX;
#pragma omp parallel if (boxes > 1)
    {
        Error own_error;
        State *buffer = malloc(LOOP_BOX_CELLS * sizeof *buffer);
        int64_t failure = buffer || FAIL(&own_error, "out of memory for a thread") ? INT64_MAX : -1;
#pragma omp for schedule(monotonic : dynamic, boxes_at_a_time(places, boxes))
        for (int64_t i = 0; i < boxes; i++) {
            if (failure == INT64_MAX &&
                !work(context, box_at(grid, cells, places, i), buffer, &own_error)) {
                failure = i;
            }
        }
#pragma omp critical
        if (failure < first_failure) {
            first_failure = failure;
            *error = own_error;
        }
        free(buffer);
    }
    return first_failure == INT64_MAX;
}

int threads_granted(int threads) {
    int granted = 1;
#pragma omp parallel num_threads(threads)
#pragma omp master
    granted = omp_get_num_threads();
    return granted;
}

void unpin_thread(void) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int ids[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count <= CPU_SETSIZE) {
            omp_get_place_proc_ids(place, ids);
            for (int i = 0; i < count; i++) {
                CPU_SET(ids[i], &cores);
            }
        }
    }
    if (omp_get_proc_bind() != omp_proc_bind_false) {
        (void)sched_setaffinity(0, sizeof cores, &cores);
    }
}

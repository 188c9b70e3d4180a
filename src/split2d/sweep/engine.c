// What one build of the sweeps offers to the rest of the program.
#include "split2d/sweep/tile.h"

#include "split2d/sweep/rates.h"

static void advance_tile(const Step *step, const Tile *tile, const Worker *worker, Report *report) {
    Workspace *workspace = worker->workspace;
    const Job job = {step, report, &workspace->layers, worker->scratch};
    if (setjmp(worker->scratch->on_overflow)) {
        workspace->repairs = (Repairs){0};
        report->failed = true;
        report->cause =
            "the scheme's scratch arrays do not fit; rebuild with a larger SCRATCH_BYTES";
        report->failed_cell[AXIS_X] = tile->box.columns.first;
        report->failed_cell[AXIS_Y] = tile->box.rows.first;
    } else if (step->problem->grid.dimensions == 1) {
        advance_tile_1d(&job, tile, workspace);
    } else {
        advance_tile_2d(&job, tile, workspace);
    }
}

extern const Engine engine PER_BUILD(engine);

const Engine engine = {.workspace_bytes = sizeof(Workspace),
                       .advance_tile = advance_tile,
                       .row_rate = row_rate,
                       .row_sums = BY_PRECISION(row_sums, NULL),
                       .repeat_kernel = repeat_kernel,
                       .repeat_operation = repeat_operation,
                       .try_kernel = try_kernel};

// A 1D step. The row is cut into segments, which become the lanes.
#include "split2d/sweep/tile.h"

static bool advance_segments(const Job *job, Bundle *bundle, Workspace *workspace) {
    const Step *step = job->step;
    load_from_fields(step, bundle, workspace);
    if (bundle->slopes) {
        load_bundle(bundle, &step->from[FIELD_slopes], step->halo, bundle->slopes);
    }
    const Result result = advance_bundle(job, bundle, false);
    if (!result.cells) {
        return false;
    }
    store_result(job, bundle, result);
    if (bundle->updated_slopes) {
        store_bundle(bundle, bundle->updated_slopes, &step->to[FIELD_slopes]);
    }
    return true;
}

void advance_tile_1d(const Job *job, const Tile *tile, Workspace *workspace) {
    const Step *step = job->step;
    const bool has_slopes = step->from[FIELD_slopes].memory != NULL;
    // The first step starts them afresh.
    const bool reads_slopes = has_slopes && step->physics->solution->clock.step > 0;
    Bundle bundle = {.axis = AXIS_X,
                     .start = tile->box.columns.first,
                     .one_row = true,
                     .has_solid = tile->has_solid,
                     .cells = workspace->cells,
                     .updated = workspace->updated,
                     .along_shock = workspace->marks[AXIS_X][0],
                     .slopes = reads_slopes ? workspace->row.slopes : NULL,
                     .updated_slopes = has_slopes ? workspace->row.updated_slopes : NULL,
                     .repairs = &workspace->repairs};
    // What does not divide among the lanes is left for a last bundle of one cell in each.
    for (int64_t left; (left = tile->box.columns.end - bundle.start) > 0;
         bundle.start += (int64_t)bundle.lanes * bundle.length) {
        bundle.length = (int)index_max(1, index_min(MAX_SEGMENT, left / LANES));
        bundle.lanes = (int)index_min(LANES, left);
        bundle.owned = lanes_below(bundle.lanes);
        bundle.ahead[1] = bundle_memory(&bundle, step->to, 0, left / bundle.length);
        bundle.ahead[0] = bundle_memory(&bundle, step->from, 1, left / bundle.length);
        if (!advance_segments(job, &bundle, workspace)) {
            return;
        }
    }
}

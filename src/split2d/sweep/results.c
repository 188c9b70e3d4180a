// A sweep's result goes to the next sweep or to the fields, and is searched for its fastest signal
// on the way. Block by block, the search runs while the stores wait for the cache.
#include "split2d/bundle/blocks.h"
#include "split2d/sweep/rates.h"
#include "split2d/sweep/sweep.h"

INLINE void search_block(SpeedSearch *search, Ways ways, const Conserved *cells, int j, Span span) {
    const Span block = {FIRST + j, FIRST + j + LINE_VALUES};
    if (block.first < span.end && block.end > span.first && may_hold_faster(search, cells, block)) {
        search_cells(search, ways, cells, span_clip(block, span));
    }
}

INLINE SpeedSearch search_of(const Step *step, const Bundle *bundle, double floor) {
    return start_search(step->problem, step->from->units, bundle->axis, floor);
}

void turn_result(const Job *job, const Bundle *bundle, Result result,
                 Conserved (*across)[LINE_CAPACITY], int position) {
    SpeedSearch search = search_of(job->step, bundle, job->step->midway_floor);
    for (int j = 0, length = bundle->length; j < length; j += LINE_VALUES) {
        search_block(&search, ACROSS, result.cells, j, result.changed);
        turn_block((const Vector *)result.cells, COMPONENTS, j, (Vector *)across, position);
    }
    end_search(&search, bundle->owned, &job->report->midway_rate);
}

void search_ghost_cells(const Job *job, const Bundle *bundle) {
    const Step *step = job->step;
    const int64_t origin = bundle->start - FIRST, cells = step->problem->grid.cells[bundle->axis];
    const Span stencil = widen(bundle_span(bundle), step->halo);
    const Span inside = {(int)index_max(-origin, stencil.first),
                         (int)index_min(cells - origin, stencil.end)};
    if (inside.first == stencil.first && inside.end == stencil.end) {
        return;
    }
    SpeedSearch search = search_of(step, bundle, step->midway_floor);
    search_cells(&search, ALONG, bundle->cells, (Span){stencil.first, inside.first});
    search_cells(&search, ALONG, bundle->cells, (Span){inside.end, stencil.end});
    end_search(&search, bundle->owned, &job->report->midway_rate);
}

INLINE void search_and_store(const Job *job, const Bundle bundle, Result result, Ways ways,
                             bool streams) {
    const Step *step = job->step;
    const Place place = place_of(&bundle, step->to, 0);
    // One cell stands for each uniform end.
    const Span span = span_clip(widen(result.changed, 1), bundle_span(&bundle));
    SpeedSearch search = search_of(step, &bundle, step->final_floor);
    for (int j = 0; j < bundle.length; j += LINE_VALUES) {
        search_block(&search, ways, result.cells, j, span);
        if (streams && bundle.axis == AXIS_Y) {
            for (int i = FIRST + j; i < FIRST + j + LINE_VALUES; i++) {
                bundle.cells[i] = result.cells[i];
            }
        } else {
            store_block(&bundle, &place, (const Vector *)result.cells, COMPONENTS, j, streams);
        }
    }
    end_search(&search, bundle.owned, &job->report->final_rate);
}

void store_result(const Job *job, const Bundle *bundle, Result result) {
    if (job->step->problem->grid.dimensions == 1) {
        search_and_store(job, *bundle, result, ALONG, false);
    } else if (job->step->streams) {
        search_and_store(job, *bundle, result, BOTH_WAYS, true);
    } else {
        search_and_store(job, *bundle, result, BOTH_WAYS, false);
    }
    store_tracers(job->step, bundle);
}

#include "split2d/tiling.h"

#include <omp.h>
#include <stdlib.h>

#include "split2d/dispatch.h"

enum {
    // Even the smaller half of this is wider than any halo, so only adjacent tiles interact.
    MIN_TILE_SIDE = 56,
    TILES_PER_THREAD = 6,
    TILE_CELLS_1D = 4096
};

// Piece `index` of `count`, cut at whole cache lines.
static Range tile_span(Range cells, int64_t index, int64_t count, int lanes) {
    const Range blocks =
        range_share((Range){0, divide_up(range_length(cells), lanes)}, index, count);
    return range_clip((Range){cells.first + blocks.first * lanes, cells.first + blocks.end * lanes},
                      cells);
}

// Large tiles repeat the least work in their halos; several for each thread even out the load.
static void choose_counts(const Problem *problem, const Range cells[2], int threads,
                          int64_t count[2]) {
    if (problem->grid.dimensions == 1) {
        count[AXIS_X] = divide_up(range_length(cells[AXIS_X]), TILE_CELLS_1D);
        count[AXIS_Y] = 1;
        return;
    }
    for (int side = MAX_TILE_SIDE; side >= MIN_TILE_SIDE; side -= tile_lanes(problem)) {
        count[AXIS_X] = divide_up(range_length(cells[AXIS_X]), side);
        count[AXIS_Y] = divide_up(range_length(cells[AXIS_Y]), side);
        if (threads == 1 || count[AXIS_X] * count[AXIS_Y] >= (int64_t)TILES_PER_THREAD * threads) {
            return;
        }
    }
}

static int64_t tile_total(const Tiling *tiling) {
    return tiling->count[AXIS_X] * tiling->count[AXIS_Y];
}

bool tiling_create(Tiling *tiling, const Problem *problem, Range rows, int threads, Error *error) {
    const Range cells[2] = {{0, problem->grid.cells[AXIS_X]}, rows};
    choose_counts(problem, cells, threads, tiling->count);
    tiling->has_all_rows = range_length(rows) == problem->grid.cells[AXIS_Y];
    tiling->threads = (int)index_min(threads, tile_total(tiling));
    tiling->tiles = allocate(tile_total(tiling), sizeof *tiling->tiles, error);
    tiling->queues = allocate(tiling->threads, sizeof *tiling->queues, error);
    if (!tiling->tiles || !tiling->queues) {
        return false;
    }
    for (int64_t i = 0; i < tile_total(tiling); i++) {
        const int64_t place[2] = {i % tiling->count[AXIS_X], i / tiling->count[AXIS_X]};
        for (int axis = 0; axis < 2; axis++) {
            tiling->tiles[i].tile.span[axis] =
                tile_span(cells[axis], place[axis], tiling->count[axis], tile_lanes(problem));
        }
        tiling->tiles[i].computed =
            (Box){{tiling->tiles[i].tile.span[0], tiling->tiles[i].tile.span[1]}};
    }
    return true;
}

void tiling_free(Tiling *tiling) {
    free(tiling->tiles);
    free(tiling->queues);
}

bool tiling_find_solids(Tiling *tiling, const Problem *problem, const Field *field, int halo) {
    bool found = false;
#pragma omp parallel for num_threads(tiling->threads) reduction(|| : found)
    for (int64_t i = 0; i < tile_total(tiling); i++) {
        Tile *tile = &tiling->tiles[i].tile;
        const Range columns = range_widen(tile->span[AXIS_X], halo);
        const Range rows =
            range_clip(range_widen(tile->span[AXIS_Y], halo), existing_cells(problem, AXIS_Y));
        for (int64_t row = rows.first; row < rows.end && !tile->has_solid; row++) {
            for (int64_t column = columns.first; column < columns.end; column++) {
                tile->has_solid |= isnan(field_value(field, column, row, 0));
            }
        }
        found = found || tile->has_solid;
    }
    return found;
}

static void advance_tile(Tiling *tiling, int64_t index, const Step *step, const Engine *engine,
                         const Worker *worker) {
    TileState *state = &tiling->tiles[index];
    const Tile awake = step->skip ? awake_part(tiling, step, index) : state->tile;
    Report report = {0};
    if (!box_is_empty((Box){{awake.span[AXIS_X], awake.span[AXIS_Y]}})) {
        engine->advance_tile(step, &awake, worker, &report);
    }
    // What rests is at most two uniform regions, and each holds a corner of the tile.
    for (int corner = 0; step->skip && corner < 4; corner++) {
        const Range columns = state->tile.span[AXIS_X], rows = state->tile.span[AXIS_Y];
        const int64_t column = corner % 2 ? columns.end - 1 : columns.first,
                      row = corner / 2 ? rows.end - 1 : rows.first;
        report.final_rate = fmax(report.final_rate, engine->row_rate(step->problem, step->to, row,
                                                                     (Range){column, column + 1}));
    }
    state->attempt = report;
}

// Counted from the second band round to the first, the outer bands come last.
static Range tile_set(const Tiling *tiling, TileSet set) {
    const int64_t total = tile_total(tiling), band = tiling->count[AXIS_X];
    const int64_t inner_end = index_max(band, total - band);
    return set == TILES_ALL     ? (Range){0, total}
           : set == TILES_INNER ? (Range){band, inner_end}
                                : (Range){inner_end, total + band};
}

// Each thread starts on its own band of rows, whose memory is near it, then helps the others.
void tiling_advance(Tiling *tiling, TileSet set, const Step *step, const Engine *engine,
                    const Worker *workers) {
    const int threads = tiling->threads;
    for (int thread = 0; thread < threads; thread++) {
        const Range share = range_share(tile_set(tiling, set), thread, threads);
        atomic_store(&tiling->queues[thread].next, share.first);
        tiling->queues[thread].end = share.end;
    }
#pragma omp parallel num_threads(threads)
    {
        const int thread = omp_get_thread_num();
        const uint64_t mode = flush_subnormals();
        for (int turn = 0; turn < threads; turn++) {
            TileQueue *queue = &tiling->queues[(thread + turn) % threads];
            for (int64_t i; (i = atomic_fetch_add(&queue->next, 1)) < queue->end;) {
                advance_tile(tiling, i % tile_total(tiling), step, engine, &workers[thread]);
            }
        }
        restore_float_mode(mode);
    }
}

Report tiling_report(const Tiling *tiling) {
    Report total = {0};
    for (int64_t i = 0; i < tile_total(tiling); i++) {
        const Report *report = &tiling->tiles[i].attempt;
        if (report->failed) {
            return *report;
        }
        total.midway_rate = fmax(total.midway_rate, report->midway_rate);
        total.final_rate = fmax(total.final_rate, report->final_rate);
        total.fallback_faces += report->fallback_faces;
        total.computed_sweeps += report->computed_sweeps;
    }
    return total;
}

void tiling_accept(Tiling *tiling) {
    for (int64_t i = 0; i < tile_total(tiling); i++) {
        tiling->tiles[i].computed = tiling->tiles[i].attempt.computed;
    }
}

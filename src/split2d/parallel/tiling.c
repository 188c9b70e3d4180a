#include "split2d/parallel/tiling.h"

#include <omp.h>
#include <stdlib.h>

enum { TILE_CELLS_1D = 4096, LEAST_BAND_ROWS = 32, STEPS_OF_A_PLAN = 8 };

// Part `index` of `count`, cut at whole cache lines.
static Range tile_span(Range cells, int64_t index, int64_t count, int lanes) {
    const Range blocks =
        range_share((Range){0, divide_up(range_length(cells), lanes)}, index, count);
    return range_clip((Range){cells.first + blocks.first * lanes, cells.first + blocks.end * lanes},
                      cells);
}

// Counted from the second band round to the first, the outer bands come last.
static bool create_plans(Tiling *tiling, Error *error) {
    const int64_t total = tile_total(tiling),
                  band = tiling->has_all_rows ? 0 : tiling->count[AXIS_X];
    const int64_t inner_end = index_max(band, total - band);
    tiling->plans[PLAN_INNER].tiles = (Range){band, inner_end};
    tiling->plans[PLAN_OUTER].tiles = (Range){inner_end, total + band};
    for (StripPlan *plan = tiling->plans; plan < tiling->plans + PLAN_COUNT; plan++) {
        plan->strips = allocate(range_length(plan->tiles) + tiling->threads, sizeof(Strip), error);
        plan->ends = allocate(tiling->threads, sizeof(int64_t), error);
        if (!plan->strips || !plan->ends) {
            return false;
        }
        plan_strips(tiling, plan);
    }
    return true;
}

// Threads that share rows slow each other, because the CPU prefetches along them. So where there
// are few bands, each thread gets as many.
static int64_t band_count(const Tiling *tiling, int64_t rows, int halo) {
    const int64_t least = divide_up(rows, MAX_TILE_SIDE),
                  even = divide_up(least, tiling->threads) * tiling->threads;
    const int64_t thinnest =
        index_max(LEAST_BAND_ROWS, (divide_up(halo, tiling->lanes) + 1) * tiling->lanes);
    return least < 2 * (int64_t)tiling->threads ? index_max(least, index_min(even, rows / thinnest))
                                                : least;
}

// Where there are several tiles, each is wider than any halo, so only adjacent ones interact.
bool tiling_create(Tiling *tiling, const Problem *problem, Range rows, int threads, Error *error) {
    const Box cells = {{{0, problem->grid.cells[AXIS_X]}, rows}};
    const int side = problem->grid.dimensions == 1 ? TILE_CELLS_1D : MAX_TILE_SIDE;
    *tiling = (Tiling){.count = {divide_up(cells.columns.end, side)},
                       .threads =
                           (int)index_min(threads, divide_up(box_cells(cells), LEAST_THREAD_CELLS)),
                       .lanes = problem->precision == PRECISION_SINGLE ? MAX_LANES : MAX_LANES / 2,
                       .has_all_rows = range_length(rows) == problem->grid.cells[AXIS_Y]};
    tiling->count[AXIS_Y] = band_count(tiling, range_length(rows), problem_needs(problem).halo);
    tiling->tiles = allocate(tile_total(tiling), sizeof *tiling->tiles, error);
    for (int64_t i = 0; tiling->tiles && i < tile_total(tiling); i++) {
        const int64_t place[2] = {i % tiling->count[AXIS_X], i / tiling->count[AXIS_X]};
        TileState *state = &tiling->tiles[i];
        Box *box = &state->tile.box;
        for (int axis = 0; axis < 2; axis++) {
            box->span[axis] =
                tile_span(cells.span[axis], place[axis], tiling->count[axis], tiling->lanes);
        }
        state->computed = empty_region((int64_t[]){box->columns.first, box->rows.first});
        region_add(&state->computed, *box);
        state->cost = (double)box_cells(*box);
    }
    return tiling->tiles && create_plans(tiling, error);
}

void tiling_free(Tiling *tiling) {
    free(tiling->tiles);
    for (int plan = 0; plan < PLAN_COUNT; plan++) {
        free(tiling->plans[plan].strips);
        free(tiling->plans[plan].ends);
    }
}

static bool row_has_solid(const Field *field, int64_t row, Range columns) {
    int64_t count = 0;
    for (int64_t i = columns.first; i < columns.end; i++) {
        count += field_is_single(field) ? isnan(field_single_row(field, row, 0)[i]) != 0
                                        : isnan(field_row(field, row, 0)[i]) != 0;
    }
    return count > 0;
}

bool tiling_find_solids(Tiling *tiling, const Problem *problem, const Solution *solution) {
    const int halo = problem_needs(problem).halo + 1; // a first sweep may cover one more column
    bool found = false;
#pragma omp parallel for num_threads(tiling->threads)                                              \
    reduction(||                                                                                   \
              : found) if (tile_total(tiling) > 32)
    for (int64_t i = 0; i < tile_total(tiling); i++) {
        Tile *tile = &tiling->tiles[i].tile;
        const Range rows =
            range_clip(range_widen(tile->box.rows, halo), existing_cells(problem, AXIS_Y));
        tile->has_solid = has_cut_cell_in(problem, &solution->cuts,
                                          box_widen(tile->box, index_max(halo, BAND_WIDTH)));
        for (int64_t row = rows.first; row < rows.end && !tile->has_solid; row++) {
            tile->has_solid =
                row_has_solid(&solution->cells, row, range_widen(tile->box.columns, halo));
        }
        found = found || tile->has_solid;
    }
    return found;
}

typedef struct {
    const Tiling *tiling;
    Strip *strips;
    const Step *step;
    const Engine *engine;
    const Worker *workers;
} Sweeping;

// Inactive cells that touch are equal, and in each band they reach the strip's left or right edge.
// So one cell stands for each run of them along those edges.
static double inactive_rate(const Sweeping *sweeping, Box box, const TileRegion *active) {
    const int64_t edges[2] = {box.columns.first, box.columns.end - 1};
    bool was_active[2] = {true, true};
    double rate = 0;
    for (int64_t row = box.rows.first; row < box.rows.end; row += REGION_ROWS) {
        const Box band = region_band(active, band_of_row(active, row));
        for (int side = 0; side < 2; side++) {
            const bool is_active = box_holds(band, (int64_t[]){edges[side], row});
            if (was_active[side] && !is_active) {
                rate = fmax(rate,
                            sweeping->engine->row_rate(sweeping->step->problem, sweeping->step->to,
                                                       row, (Range){edges[side], edges[side] + 1}));
            }
            was_active[side] = is_active;
        }
    }
    return rate;
}

static void advance_strip(void *context, int64_t index, int thread) {
    const Sweeping *sweeping = context;
    const Step *step = sweeping->step;
    Strip *strip = &sweeping->strips[index];
    const TileState *state = &sweeping->tiling->tiles[strip->tile];
    const double start = omp_get_wtime();
    const TileRegion active =
        step->skip ? active_region(sweeping->tiling, step, strip->tile) : (TileRegion){0};
    const Tile tile = {step->skip ? box_clip(active.box, strip->box) : strip->box,
                       state->tile.has_solid, step->skip ? &active : NULL};
    Report report = {.computed = empty_region(state->computed.origin)};
    if (!box_is_empty(tile.box)) {
        sweeping->engine->advance_tile(step, &tile, &sweeping->workers[thread], &report);
    }
    if (step->skip) {
        report.final_rate = fmax(report.final_rate, inactive_rate(sweeping, strip->box, &active));
    }
    strip->report = report;
    strip->last_seconds = omp_get_wtime() - start;
    strip->seconds = fmin(strip->seconds, strip->last_seconds);
}

void tiling_advance(Tiling *tiling, int plan, const Step *step, const Engine *engine,
                    WorkQueue *queue, const Worker *workers) {
    const StripPlan *own = &tiling->plans[plan];
    work_queue_run(queue, strip_count(tiling, own), own->ends, advance_strip,
                   &(Sweeping){tiling, own->strips, step, engine, workers});
}

Report tiling_report(const Tiling *tiling) {
    Report total = {0};
    for (const StripPlan *plan = tiling->plans; plan < tiling->plans + PLAN_COUNT; plan++) {
        for (int64_t i = 0; i < strip_count(tiling, plan); i++) {
            const Report *report = &plan->strips[i].report;
            if (report->failed) {
                return *report;
            }
            total.midway_rate = fmax(total.midway_rate, report->midway_rate);
            total.final_rate = fmax(total.final_rate, report->final_rate);
            for (ModuleId id = 0; id < MODULE_COUNT; id++) {
                total.events[id] |= report->events[id];
            }
            total.fallback_faces += report->fallback_faces;
            total.computed_sweeps += report->computed_sweeps;
        }
    }
    return total;
}

void tiling_accept(Tiling *tiling) {
    for (const StripPlan *plan = tiling->plans; plan < tiling->plans + PLAN_COUNT; plan++) {
        for (int64_t i = 0; i < strip_count(tiling, plan); i++) {
            const Strip *strip = &plan->strips[i];
            TileRegion *computed = &tiling->tiles[strip->tile].computed;
            if (i > 0 && strip[-1].tile == strip->tile) {
                region_join(computed, &strip->report.computed);
            } else {
                *computed = strip->report.computed;
            }
        }
    }
    if (++tiling->steps % STEPS_OF_A_PLAN == 0) {
        rebalance(tiling);
    }
}

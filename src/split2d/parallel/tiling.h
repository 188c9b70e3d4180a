// Cuts a rank's rows into tiles, shares them among the threads, and knows which can be passed over.
#pragma once

#include "core/solution.h"
#include "split2d/parallel/work_queue.h"
#include "split2d/step.h"

enum { LEAST_THREAD_CELLS = 2048 }; // fewer take less time than handing them over

typedef struct {
    Tile tile;
    TileRegion computed; // in the last accepted step
    double cost;         // of late, in seconds a step
} TileState;

// What a thread takes at a time: a tile, or a strip of one.
typedef struct {
    _Alignas(64) int64_t tile;
    Box box;
    Report report;
    double seconds, last_seconds; // of its quickest step under this plan, and of its last
} Strip;

// Strips in the order of their tiles, with an equal share of the cost for each thread.
typedef struct {
    Range tiles; // these wrap round
    Strip *strips;
    int64_t *ends; // of each thread's strips
} StripPlan;

// With several ranks, the first plan's stencils stay inside this rank's rows, and the second has
// the other tiles. Alone, the first has all.
enum { PLAN_INNER, PLAN_OUTER, PLAN_COUNT };

typedef struct {
    int64_t count[2];
    TileState *tiles; // band by band
    int threads;      // no more than have enough to do
    int lanes;        // tiles are cut at whole cache lines
    StripPlan plans[PLAN_COUNT];
    int64_t steps;
    bool has_all_rows; // no other rank has any
} Tiling;

static inline int64_t tile_total(const Tiling *tiling) {
    return tiling->count[AXIS_X] * tiling->count[AXIS_Y];
}

static inline int64_t strip_count(const Tiling *tiling, const StripPlan *plan) {
    return plan->ends[tiling->threads - 1];
}

bool tiling_create(Tiling *tiling, const Problem *problem, Range rows, int threads, Error *error);
void tiling_free(Tiling *tiling);

// Finds the tiles that have a solid within the scheme's halo; true if there is one. The halo must
// be filled.
bool tiling_find_solids(Tiling *tiling, const Problem *problem, const Solution *solution);

void tiling_advance(Tiling *tiling, int plan, const Step *step, const Engine *engine,
                    WorkQueue *queue, const Worker *workers);
// The attempt's reports as one.
Report tiling_report(const Tiling *tiling);
void tiling_accept(Tiling *tiling);

// active_region.c: the part of a tile that this step may change, in whole blocks of `lanes` cells
// each way. It can be empty.
TileRegion active_region(const Tiling *tiling, const Step *step, int64_t index);
// The least range that holds the cells of a row that the last step computed.
Range computed_columns(const Tiling *tiling, int64_t row);

// load_balance.c. A plan has room for a strip for each tile and for each thread.
void plan_strips(const Tiling *tiling, StripPlan *plan);
// Takes the tiles' costs from the strips' times, and plans again.
void rebalance(Tiling *tiling);

// Large tiles repeat the least work in their halos. But they are few, and with skipping their costs
// differ widely. So each thread gets a run of tiles, and a tile where two runs meet is cut in two.
#include "split2d/parallel/tiling.h"

// A narrower strip would be mostly halo.
enum { LEAST_STRIP = 16 };
// A cut costs about this fraction of a thread's work, so a smaller imbalance is left.
static const double slight_share = 0.02;

// Cuts off a box's start, with `share` of its busy part. Too thin a strip is not cut.
static Box take_strip(Box *rest, Box busy, Axis axis, double share, int lanes) {
    const Range span = rest->span[axis], working = range_clip(busy.span[axis], span);
    const double place =
        (double)(working.first - span.first) + share * (double)range_length(working);
    int64_t cut = span.first + lanes * llround(place / lanes);
    const int64_t before = cut - working.first, after = working.end - cut;
    if (before < LEAST_STRIP || after < LEAST_STRIP) {
        cut = before < after ? span.first : span.end;
    }
    Box strip = *rest;
    strip.span[axis].end = rest->span[axis].first = cut;
    return strip;
}

typedef struct {
    StripPlan *plan;
    int thread;
    int64_t count;
    double share, spent; // the cost for each thread, and that of the strips so far
} Planner;

static void add_strip(Planner *planner, int64_t tile, Box box, double cost) {
    if (!box_is_empty(box)) {
        planner->plan->strips[planner->count++] = (Strip){tile, box, .seconds = INFINITY};
        planner->spent += cost;
    }
}

static void plan_tile(const Tiling *tiling, int64_t index, Planner *planner) {
    const TileState *state = &tiling->tiles[index];
    Box rest = state->tile.box;
    const Box busy = box_is_empty(state->computed.box) ? rest : state->computed.box;
    const Axis axis = range_length(busy.rows) >= 4 * (int64_t)LEAST_STRIP ? AXIS_Y : AXIS_X;
    const double density = state->cost / (double)range_length(busy.span[axis]);
    double cost = state->cost, room;
    while (planner->thread + 1 < tiling->threads && !box_is_empty(rest) &&
           (room = planner->share * (planner->thread + 1) - planner->spent) < cost) {
        const double slight = slight_share * planner->share;
        const double share = fmin(room, cost - room) > slight ? room / cost : 2 * room > cost;
        const Box strip = take_strip(&rest, busy, axis, share, tiling->lanes);
        const double taken =
            density *
            (double)index_max(range_length(range_clip(strip.span[axis], busy.span[axis])), 0);
        add_strip(planner, index, strip, taken);
        cost -= taken;
        planner->plan->ends[planner->thread++] = planner->count;
    }
    add_strip(planner, index, rest, cost);
}

void plan_strips(const Tiling *tiling, StripPlan *plan) {
    Planner planner = {plan};
    for (int64_t i = plan->tiles.first; i < plan->tiles.end; i++) {
        planner.share += tiling->tiles[i % tile_total(tiling)].cost / tiling->threads;
    }
    for (int64_t i = plan->tiles.first; i < plan->tiles.end; i++) {
        plan_tile(tiling, i % tile_total(tiling), &planner);
    }
    while (planner.thread < tiling->threads) {
        plan->ends[planner.thread++] = planner.count;
    }
}

void rebalance(Tiling *tiling) {
    const double least_seconds = 1e-8; // a coarse clock may show none
    for (int64_t i = 0; i < tile_total(tiling); i++) {
        tiling->tiles[i].cost = least_seconds;
    }
    for (StripPlan *plan = tiling->plans; plan < tiling->plans + PLAN_COUNT; plan++) {
        for (int64_t i = 0; i < strip_count(tiling, plan); i++) {
            tiling->tiles[plan->strips[i].tile].cost += plan->strips[i].seconds;
        }
        plan_strips(tiling, plan);
    }
}

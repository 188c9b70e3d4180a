// Tiles, the threads' shares of them, and the regions that a step passes over.
#include <stdlib.h>

#include "support/flows.h"
#include "support/problems.h"
#include "support/random.h"
#include "unit/core/checks.h"

static Tiling tiling_of(const Problem *problem, Range rows, int threads) {
    Tiling tiling;
    Error error;
    cr_assert(tiling_create(&tiling, problem, rows, threads, &error));
    return tiling;
}

static Box tile_box(const Tiling *tiling, int64_t index) {
    return tiling->tiles[index].tile.box;
}

// Boxes that lie within a whole, do not overlap and have as many cells as it cover each cell once.
static bool covers_once(const Box *boxes, int count, Box whole) {
    int64_t cells = 0;
    bool ok = true;
    for (int i = 0; i < count; i++) {
        ok &=
            !box_is_empty(boxes[i]) && box_cells(box_clip(boxes[i], whole)) == box_cells(boxes[i]);
        for (int j = 0; j < i; j++) {
            ok &= box_is_empty(box_clip(boxes[i], boxes[j]));
        }
        cells += box_cells(boxes[i]);
    }
    return ok && cells == box_cells(whole);
}

static void assert_covered(const Tiling *tiling, Box whole) {
    Box tiles[256] = {0}, strips[256] = {0};
    int count = 0;
    cr_assert_leq(tile_total(tiling) + 2 * (int64_t)tiling->threads, COUNT(strips));
    for (int64_t i = 0; i < tile_total(tiling); i++) {
        tiles[i] = tile_box(tiling, i);
    }
    bool are_within_tiles = true;
    for (const StripPlan *plan = tiling->plans; plan < tiling->plans + PLAN_COUNT; plan++) {
        for (int64_t i = 0; i < strip_count(tiling, plan); i++) {
            const Box box = strips[count++] = plan->strips[i].box;
            are_within_tiles &=
                box_cells(box_clip(box, tiles[plan->strips[i].tile])) == box_cells(box);
        }
    }
    cr_assert(covers_once(tiles, (int)tile_total(tiling), whole));
    cr_assert(covers_once(strips, count, whole) && are_within_tiles);
}

static void give_random_costs(Tiling *tiling, Random *random) {
    for (StripPlan *plan = tiling->plans; plan < tiling->plans + PLAN_COUNT; plan++) {
        for (int64_t i = 0; i < strip_count(tiling, plan); i++) {
            plan->strips[i].seconds = pow(10, random_between(random, -7, -2));
        }
    }
    rebalance(tiling);
}

Test(tiling, tiles_and_strips_cover_each_cell_once) {
    const int sides[] = {1, 7, 127, 128, 129, 257, 700}, threads[] = {1, 2, 3, 7, 16};
    Random random = random_from(1);
    Input input;
    Problem problem = *problem_from(&input, STILL_GAS "grid.nx=8; grid.ny=8");
    for (int shape = 0; shape < COUNT(sides) * COUNT(sides); shape++) {
        problem.grid.cells[AXIS_X] = sides[shape % COUNT(sides)];
        problem.grid.cells[AXIS_Y] = sides[shape / COUNT(sides)];
        problem.precision = shape % 2 ? PRECISION_SINGLE : PRECISION_DOUBLE;
        const Box whole = grid_box(&problem.grid);
        for (int i = 0; i < COUNT(threads); i++) {
            Tiling tiling = tiling_of(&problem, whole.span[AXIS_Y], threads[i]);
            cr_assert(tiling.threads >= 1 && tiling.threads <= threads[i]);
            const Box last = tile_box(&tiling, tile_total(&tiling) - 1);
            cr_assert_leq(index_max(range_length(last.span[0]), range_length(last.span[1])),
                          MAX_TILE_SIDE);
            assert_covered(&tiling, whole);
            give_random_costs(&tiling, &random);
            assert_covered(&tiling, whole);
            tiling_free(&tiling);
        }
    }
    input_free(&input);
}

Test(tiling, a_long_row_is_covered_once) {
    Input input;
    const Problem *problem = problem_from(&input, STILL_GAS "grid.nx=30011");
    for (int threads = 1; threads < 10; threads++) {
        Tiling tiling = tiling_of(problem, (Range){0, 1}, threads);
        cr_assert_eq(tiling.threads, threads);
        assert_covered(&tiling, grid_box(&problem->grid));
        tiling_free(&tiling);
    }
    input_free(&input);
}

Test(tiling, the_inner_plan_of_a_rank_reads_no_row_of_another) {
    Input input;
    const Problem *problem =
        problem_from(&input, STILL_GAS "grid.nx=300; grid.ny=2000; scheme.name=tven4");
    for (int64_t count = 20; count < 900; count += 97) {
        const Range rows = {333, 333 + count};
        Tiling tiling = tiling_of(problem, rows, 3);
        const StripPlan *inner = &tiling.plans[PLAN_INNER];
        assert_covered(&tiling, (Box){{{0, 300}, rows}});
        cr_assert(count < 3 * (int64_t)MAX_TILE_SIDE || strip_count(&tiling, inner) > 0);
        for (int64_t i = 0; i < strip_count(&tiling, inner); i++) {
            const Range read =
                range_widen(inner->strips[i].box.span[AXIS_Y], problem_needs(problem).halo);
            cr_assert(read.first >= rows.first && read.end <= rows.end);
        }
        tiling_free(&tiling);
    }
    input_free(&input);
}

// A cut moves by less than the thinnest strip, 16 of a tile's 128 rows, and half a vector of 8
// rows. A share has a cut at either end.
Test(load_balance, each_thread_gets_an_equal_share_of_the_cost) {
    Random random = random_from(2);
    Input input;
    const Problem *problem = problem_from(&input, STILL_GAS "grid.nx=128; grid.ny=2048");
    for (int threads = 2; threads <= 8; threads++) {
        Tiling tiling = tiling_of(problem, (Range){0, 2048}, threads);
        StripPlan *plan = &tiling.plans[PLAN_INNER];
        double total = 0;
        for (int64_t i = 0; i < tile_total(&tiling); i++) {
            total += tiling.tiles[i].cost = i < 5 ? random_between(&random, 0.8, 1) : 0.05;
        }
        cr_assert_eq(tiling.threads, threads);
        plan_strips(&tiling, plan);
        for (int64_t thread = 0, i = 0; thread < threads; thread++) {
            double share = 0;
            for (; i < plan->ends[thread]; i++) {
                const Strip *strip = &plan->strips[i];
                share += tiling.tiles[strip->tile].cost * (double)box_cells(strip->box) /
                         (double)box_cells(tile_box(&tiling, strip->tile));
            }
            assert_near(share, total / threads, 2 * 20.0 / 128);
        }
        tiling_free(&tiling);
    }
    input_free(&input);
}

Test(load_balance, a_tile_costs_the_time_of_its_strips) {
    Input input;
    Tiling tiling =
        tiling_of(problem_from(&input, STILL_GAS "grid.nx=128; grid.ny=32"), (Range){0, 32}, 2);
    StripPlan *plan = &tiling.plans[PLAN_INNER];
    cr_assert(tile_total(&tiling) == 1 && strip_count(&tiling, plan) == 2);
    cr_assert_eq(box_cells(plan->strips[0].box), box_cells(plan->strips[1].box));
    plan->strips[0].seconds = 1;
    plan->strips[1].seconds = 2;
    rebalance(&tiling);
    assert_near(tiling.tiles[0].cost, 3, 1e-6);
    tiling_free(&tiling);
    input_free(&input);
}

static void assert_active(const Flow *flow, int64_t tile, Box expected) {
    const Step step = solver_attempt(&flow->solver, 1e-4, 1, false);
    const Box found = active_region(&flow->solver.tiling, &step, tile).box;
    cr_assert(box_is_empty(expected) ? box_is_empty(found) : covers_once(&found, 1, expected),
              "tile %d: columns %d to %d, rows %d to %d", (int)tile, (int)found.span[0].first,
              (int)found.span[0].end, (int)found.span[1].first, (int)found.span[1].end);
}

// The grid has 3 by 3 tiles. Regions are rounded out to whole vectors of 8 cells.
Test(active_region, a_change_in_a_corner_reaches_the_periodic_neighbours) {
    Flow *flow = flow_from(STILL_GAS PERIODIC_X WALLS_Y "grid.nx=384; grid.ny=384");
    flow_steps(flow, 1);
    cr_assert_eq(flow->solver.computed_sweeps, 0);
    region_add(&flow->solver.tiling.tiles[0].computed, cell_box(0, 127));
    const Box expected[9] = {[0] = {{{0, 8}, {120, 128}}},
                             [2] = {{{376, 384}, {120, 128}}},
                             [3] = {{{0, 8}, {128, 136}}},
                             [5] = {{{376, 384}, {128, 136}}}};
    for (int tile = 0; tile < 9; tile++) {
        assert_active(flow, tile, expected[tile]);
    }
    flow_free(flow);
}

Test(active_region, a_changed_ghost_cell_activates_the_cells_beside_it) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=256; grid.ny=128");
    flow_steps(flow, 1);
    flow->solver.boundaries.tables[SIDE_RIGHT].changed[40] = true;
    assert_active(flow, 0, (Box){0});
    assert_active(flow, 1, (Box){{{248, 256}, {32, 48}}});
    flow_free(flow);
}

Test(active_region, skipping_threads_and_streaming_change_no_value) {
    const char *settings = STILL_GAS PERIODIC_X
        "grid.nx=270; grid.ny=140; initial.sampling=center; state.gas.velocity_x=-0.5; "
        "state.gas.pressure=abs(x - 0.02) + abs(y - 0.5) < 0.02 ? 9 : 1; boundary.bottom=jet; "
        "state.jet.density=1; state.jet.velocity_x=-0.5; "
        "state.jet.pressure=t > 0.004 && abs(x - 0.7) < 0.02 ? 3 : 1";
    Flow *all = flow_with((Execution){.threads = 1}, "%s", settings);
    flow_steps(all, 18);
    cr_assert_eq(all->solver.computed_sweeps, 18.0 * 2 * 270 * 140);
    cr_assert_gt(flow_gas(all, 189, 0).pressure, 1.1);
    for (int streams = 0; streams < 2; streams++) {
        Flow *some =
            flow_with(((Execution){3, SIMD_AUTO, true, streams ? 1 : INFINITY}), "%s", settings);
        flow_steps(some, 18);
        cr_assert_eq(solver_attempt(&some->solver, 1e-4, 1, false).streams, streams);
        assert_part_of(&some->solver.solution.cells, &all->solver.solution.cells, 0, 0);
        cr_assert_lt(some->solver.computed_sweeps, 0.5 * all->solver.computed_sweeps);
        flow_free(some);
    }
    flow_free(all);
}

// A front along the diagonal has the whole tile for its box.
Test(active_region, follows_a_front_that_crosses_a_tile_at_an_angle) {
    Flow *flow = flow_from(STILL_GAS "grid.nx=128; grid.ny=128; state.gas.density=x < y ? 2 : 1");
    flow_steps(flow, 2);
    const Step step = solver_attempt(&flow->solver, 1e-4, 1, false);
    const TileRegion active = active_region(&flow->solver.tiling, &step, 0);
    cr_assert_eq(box_cells(active.box), 128 * 128);
    for (int axis = 0; axis < 2; axis++) {
        const Range cells = region_along(&active, axis, (Range){64, 72});
        cr_assert(cells.first <= 64 - step.halo && cells.end >= 72 + step.halo);
        cr_assert_leq(range_length(cells), 56);
    }
    flow_free(flow);
}

// The grid's sides are no multiples of a cache line, and its tiles have several groups of columns.
Test(streaming, changes_no_value_in_any_build) {
    const char *settings = STILL_GAS WALLS_X
        "grid.nx=203; grid.ny=77; initial.sampling=center; state.gas.velocity_y=x; "
        "problem.tracers=a; state.gas.tracer_a=y; state.gas.pressure=abs(x - 0.6) + abs(y - 0.5) < "
        "0.3 ? 9 : 1; "
        "solid.where=x > 0.8 && y < 0.2; ";
    for (int build = 0; build < 2 * SIMD_COUNT; build++) {
        const char *precision = build % 2 ? SINGLE : "";
        if (simd_is_supported(build / 2) && build != 2 * SIMD_SCALAR + 1) {
            Flow *plain = flow_from("%s%s", settings, precision);
            Flow *streamed =
                flow_with(((Execution){2, build / 2, true, 1}), "%s%s", settings, precision);
            flow_steps(plain, 4);
            flow_steps(streamed, 4);
            assert_part_of(&streamed->solver.solution.cells, &plain->solver.solution.cells, 0, 0);
            cr_assert_eq(streamed->solver.rate, plain->solver.rate);
            flow_free(plain);
            flow_free(streamed);
        }
    }
}

// Both sweeps of a tile, one straight after the other. The first also covers the lines in the
// second's halo, so that tiles need nothing from each other within a step.
#include "split2d/sweep/tile.h"

#include "split2d/gravity/gravity.h"

// The cells of some lines that a sweep must cover, rounded out to the blocks of the tile's box.
static Range cells_to_sweep(const Tile *tile, const TileRegion *region, Axis axis, Range lines) {
    const Range all = tile->box.span[axis];
    const Range cells = region ? range_clip(region_along(region, axis, lines), all) : all;
    return range_length(cells) > 0 ? range_clip(range_round_out(cells, all.first, LINE_VALUES), all)
                                   : (Range){all.first, all.first};
}

// The bundle of a sweep that starts at `line`, over some of the tile's cells.
static Bundle bundle_at(const Tile *tile, Workspace *workspace, const SweepLines *sweep,
                        int64_t line, Range cells) {
    const Range own = tile->box.span[axis_across(sweep->axis)];
    return (Bundle){.axis = sweep->axis,
                    .line = line,
                    .start = cells.first,
                    .length = (int)range_length(cells),
                    .lanes = (int)index_min(LANES, sweep->lines.end - line),
                    .owned = lanes_below(own.end - line) & ~lanes_below(own.first - line),
                    .has_solid = tile->has_solid,
                    .cells = workspace->cells,
                    .updated = workspace->updated,
                    .along_shock = sweep->marks[(line - sweep->lines.first) / LANES] +
                                   (cells.first - sweep->start),
                    .repairs = &workspace->repairs};
}

// A first sweep prefetches the next bundle's fields, and a last one the memory that it will write.
// One bundle does so for all that share its cache lines.
INLINE void plan_prefetch(const Step *step, Bundle *bundle, Range lines, bool is_last) {
    const Field *fields = is_last ? step->to : step->from;
    const Gravity *gravity = gravity_of(step->physics);
    const int64_t left = lines.end - bundle->line;
    if ((bundle->line - lines.first) % LINE_VALUES != 0) {
        return;
    }
    if (!is_last || !step->streams) {
        bundle->ahead[is_last] = bundle_memory(bundle, fields, !is_last, left);
    }
    if (gravity && gravity->varying[bundle->axis].memory) {
        bundle->potential_ahead = bundle_memory(bundle, &gravity->varying[bundle->axis], 1, left);
    }
    if (tracers_of(step)) {
        bundle->tracers_ahead = bundle_memory(bundle, &fields[FIELD_tracers], !is_last, left);
    }
}

// The lines of a last sweep that cover the same cells: those whose results are stored together.
static Range group_at(const Step *step, const SweepLines *sweep, int64_t line) {
    const int lines = step->streams && sweep->axis == AXIS_Y ? STREAMED_COLUMNS : LINE_VALUES;
    return range_clip((Range){line, line + lines}, sweep->lines);
}

// What the last sweep reads.
static TileRegion needed_by(const Step *step, const Tile *tile, const SweepLines *sweep) {
    TileRegion region = empty_region(tile->active->origin);
    for (Range group = {0, sweep->lines.first}; group.end < sweep->lines.end;) {
        Box box;
        box.span[axis_across(sweep->axis)] = group = group_at(step, sweep, group.end);
        const Range cells = cells_to_sweep(tile, tile->active, sweep->axis, group);
        box.span[sweep->axis] = range_widen(cells, range_length(cells) > 0 ? step->halo : 0);
        region_add(&region, box);
    }
    return region;
}

static bool first_sweep(const Job *job, const Tile *tile, Workspace *workspace,
                        const SweepLines *sweep, const TileRegion *needed) {
    const Step *step = job->step;
    const Range own = tile->box.span[axis_across(sweep->axis)];
    for (int64_t line = sweep->lines.first; line < sweep->lines.end; line += LANES) {
        const Range cells = cells_to_sweep(tile, needed, sweep->axis, (Range){line, line + LANES});
        if (range_length(cells) == 0) {
            continue;
        }
        Bundle bundle = bundle_at(tile, workspace, sweep, line, cells);
        if (line / LANES % 2) { // load over the last result, which is still in cache
            bundle.cells = workspace->updated, bundle.updated = workspace->cells;
        }
        plan_prefetch(step, &bundle, sweep->lines, false);
        load_from_fields(step, &bundle, workspace);
        const Result result = advance_bundle(job, &bundle, false);
        if (!result.cells) {
            return false;
        }
        const int position = FIRST + (int)(line - own.first);
        const int64_t index = (cells.first - sweep->start) / LANES;
        turn_result(job, &bundle, result, workspace->turned + index, position);
        for (int tracer = 0; tracer < tracers_of(step); tracer++) {
            turn_tracers(&bundle, tracer, workspace->tracers[tracer].turned + index, position);
        }
    }
    return true;
}

// From the first sweep, or if there is none, from the fields.
static void take_cells(const Step *step, Workspace *workspace, const SweepLines *sweep,
                       Bundle *bundle) {
    const int64_t index = (bundle->line - sweep->lines.first) / LANES,
                  offset = bundle->start - sweep->start;
    if (step->sweeps == 1) {
        bundle->ahead[0] = bundle_memory(bundle, step->from, 1, sweep->lines.end - bundle->line);
        load_from_fields(step, bundle, workspace);
        return;
    }
    bundle->cells = workspace->turned[index] + offset;
    for (int tracer = 0; tracer < tracers_of(step); tracer++) {
        bundle->fractions[tracer] = workspace->tracers[tracer].turned[index] + offset;
    }
}

static bool sweep_group(const Job *job, const Tile *tile, Workspace *workspace,
                        const SweepLines *sweep, Range group) {
    const Step *step = job->step;
    const Range cells = cells_to_sweep(tile, tile->active, sweep->axis, group);
    for (int64_t line = group.first; line < group.end && range_length(cells) > 0; line += LANES) {
        Bundle bundle = bundle_at(tile, workspace, sweep, line, cells);
        plan_prefetch(step, &bundle, sweep->lines, true);
        take_cells(step, workspace, sweep, &bundle);
        const Result result = advance_bundle(job, &bundle, step->sweeps == 2);
        if (!result.cells) {
            return false;
        }
        store_result(job, &bundle, result);
    }
    if (step->streams && sweep->axis == AXIS_Y) {
        stream_columns(workspace->turned[(group.first - sweep->lines.first) / LANES] +
                           (cells.first - sweep->start),
                       step->to, (Box){{group, cells}});
    }
    return true;
}

static void last_sweep(const Job *job, const Tile *tile, Workspace *workspace,
                       const SweepLines *sweep) {
    Range group = {0, sweep->lines.first};
    do {
        group = group_at(job->step, sweep, group.end);
    } while (sweep_group(job, tile, workspace, sweep, group) && group.end < sweep->lines.end);
    if (job->step->streams) {
        finish_streaming();
    }
}

static SweepLines sweep_lines(const Step *step, const Tile *tile, Workspace *workspace, Axis axis) {
    const Axis across = axis_across(axis);
    const int halo = step->sweeps == 2 && axis == step->first_axis ? step->halo : 0;
    Range lines = range_clip(range_widen(tile->box.span[across], halo),
                             existing_cells(step->problem, across));
    // One more column costs nothing if it makes the loads aligned.
    lines.first -= axis == AXIS_Y && lines.first > 0 && lines.first % LANES == 1;
    return (SweepLines){axis, lines, tile->box.span[axis].first, workspace->marks[axis]};
}

void advance_tile_2d(const Job *job, const Tile *tile, Workspace *workspace) {
    const Step *step = job->step;
    const SweepLines sweeps[2] = {sweep_lines(step, tile, workspace, AXIS_X),
                                  sweep_lines(step, tile, workspace, AXIS_Y)};
    const SweepLines *first = &sweeps[step->first_axis],
                     *second = &sweeps[axis_across(step->first_axis)];
    mark_shocks(step, tile, sweeps);
    if (step->sweeps == 1) {
        last_sweep(job, tile, workspace, first);
        return;
    }
    const TileRegion needed = tile->active ? needed_by(step, tile, second) : (TileRegion){0};
    if (first_sweep(job, tile, workspace, first, tile->active ? &needed : NULL)) {
        last_sweep(job, tile, workspace, second);
    }
}

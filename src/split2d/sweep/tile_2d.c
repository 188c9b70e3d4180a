// Both sweeps of a tile, one straight after the other. The first also covers the lines in the
// second's halo, so that tiles need nothing from each other within a step.
#include "split2d/sweep/tile.h"

#include "split2d/gravity/gravity.h"

static Bundle bundle_at(const Tile *tile, Workspace *workspace, Axis axis, Range lines, int index) {
    const Range own = tile->box.span[axis_across(axis)];
    const int64_t line = lines.first + (int64_t)index * LANES;
    return (Bundle){.axis = axis,
                    .line = line,
                    .start = tile->box.span[axis].first,
                    .length = (int)range_length(tile->box.span[axis]),
                    .lanes = (int)index_min(LANES, lines.end - line),
                    .owned = lanes_below(own.end - line) & ~lanes_below(own.first - line),
                    .has_solid = tile->has_solid,
                    .cells = workspace->cells,
                    .updated = workspace->updated,
                    .along_shock = workspace->marks[axis][index],
                    .repairs = &workspace->repairs};
}

// A first sweep prefetches the next bundle's fields, and a last one the memory that it will write.
INLINE void plan_prefetch(const Step *step, Bundle *bundle, Range lines, bool is_last) {
    const Field *fields = is_last ? step->to : step->from;
    const Gravity *gravity = gravity_of(step->physics);
    const int64_t left = lines.end - bundle->line;
    bundle->ahead[is_last] = bundle_memory(bundle, fields, !is_last, left);
    if (gravity && gravity->varying[bundle->axis].memory) {
        bundle->potential_ahead = bundle_memory(bundle, &gravity->varying[bundle->axis], 1, left);
    }
    if (tracers_of(step)) {
        bundle->tracers_ahead = bundle_memory(bundle, &fields[FIELD_tracers], !is_last, left);
    }
}

static bool first_sweep(const Job *job, const Tile *tile, Workspace *workspace, Axis axis,
                        Range lines) {
    const Step *step = job->step;
    const Range own = tile->box.span[axis_across(axis)];
    for (int index = 0; index < divide_up(range_length(lines), LANES); index++) {
        Bundle bundle = bundle_at(tile, workspace, axis, lines, index);
        plan_prefetch(step, &bundle, lines, false);
        load_from_fields(step, &bundle, workspace);
        const Result result = advance_bundle(job, &bundle, false);
        if (!result.cells) {
            return false;
        }
        const int position = FIRST + (int)(bundle.line - own.first);
        turn_result(job, &bundle, result, workspace->turned, position);
        for (int tracer = 0; tracer < tracers_of(step); tracer++) {
            turn_tracers(&bundle, tracer, workspace->tracers[tracer].turned, position);
        }
    }
    return true;
}

static void last_sweep(const Job *job, const Tile *tile, Workspace *workspace, Axis axis) {
    const Step *step = job->step;
    const Range lines = tile->box.span[axis_across(axis)];
    const bool second = step->sweeps == 2;
    for (int index = 0; index < divide_up(range_length(lines), LANES); index++) {
        Bundle bundle = bundle_at(tile, workspace, axis, lines, index);
        plan_prefetch(step, &bundle, lines, true);
        if (second) {
            bundle.cells = workspace->turned[index];
            for (int tracer = 0; tracer < tracers_of(step); tracer++) {
                bundle.fractions[tracer] = workspace->tracers[tracer].turned[index];
            }
        } else {
            bundle.ahead[0] = bundle_memory(&bundle, step->from, 1, lines.end - bundle.line);
            load_from_fields(step, &bundle, workspace);
        }
        const Result result = advance_bundle(job, &bundle, second);
        if (!result.cells) {
            return;
        }
        store_result(job, &bundle, result);
    }
}

static SweepLines sweep_lines(const Step *step, const Tile *tile, Workspace *workspace, Axis axis) {
    const Axis across = axis_across(axis);
    const int halo = step->sweeps == 2 && axis == step->first_axis ? step->halo : 0;
    const Range lines = range_clip(range_widen(tile->box.span[across], halo),
                                   existing_cells(step->problem, across));
    return (SweepLines){axis, lines, tile->box.span[axis].first, workspace->marks[axis]};
}

void advance_tile_2d(const Job *job, const Tile *tile, Workspace *workspace) {
    const Axis first = job->step->first_axis;
    const SweepLines sweeps[2] = {sweep_lines(job->step, tile, workspace, AXIS_X),
                                  sweep_lines(job->step, tile, workspace, AXIS_Y)};
    mark_shocks(job->step, tile, sweeps);
    if (job->step->sweeps == 1) {
        last_sweep(job, tile, workspace, first);
    } else if (first_sweep(job, tile, workspace, first, sweeps[first].lines)) {
        last_sweep(job, tile, workspace, axis_across(first));
    }
}

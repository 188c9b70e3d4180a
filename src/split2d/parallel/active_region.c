// If the last step skipped every cell within a halo of some cell, they are all equal, and this step
// would skip that cell too. Both fields already hold its value, so there is nothing to read or
// write.
#include "split2d/parallel/tiling.h"

#include <string.h>

// Those of `lines` from the first to the last that has changed.
static Range changed_among(ChangedLines changed, Range lines) {
    lines = range_clip(lines, changed.lines);
    const bool *flags = changed.flags + (lines.first - changed.lines.first);
    const bool *first = memchr(flags, true, range_length(lines));
    const bool *last = first ? memrchr(flags, true, range_length(lines)) : NULL;
    return first ? (Range){lines.first + (first - flags), lines.first + (last - flags) + 1}
                 : (Range){0, 0};
}

// The cells just beyond a boundary that may differ from the last step's.
static Box changes_beyond(const Step *step, const Tile *tile, Axis axis, bool low) {
    const Axis across = axis_across(axis);
    const int64_t edge = low ? tile->box.span[axis].first - 1 : tile->box.span[axis].end;
    const bool at_boundary = edge < 0 || edge == step->problem->grid.cells[axis];
    Box box;
    box.span[axis] = (Range){edge, edge + 1};
    box.span[across] = range_widen(tile->box.span[across], step->halo);
    // Nothing is known of another rank's rows.
    if (at_boundary && !step->problem->periodic[axis]) {
        box.span[across] =
            changed_among(step->changed[low ? side_low(axis) : side_high(axis)], box.span[across]);
    }
    return box;
}

// The cells of a tile that are within a halo of the changes, once those are shifted.
static Box reached_by(Box changes, const int64_t shift[2], const Tile *tile, int halo) {
    for (int axis = 0; axis < 2 && !box_is_empty(changes); axis++) {
        const Range span = {changes.span[axis].first + shift[axis],
                            changes.span[axis].end + shift[axis]};
        changes.span[axis] = range_clip(range_widen(span, halo), tile->box.span[axis]);
    }
    return changes;
}

// Adds cells to the active region, rounded out to whole vectors, as the tile itself is.
static void activate(TileRegion *active, Box cells, const Tile *tile, int lanes) {
    if (box_is_empty(cells)) {
        return;
    }
    for (int axis = 0; axis < 2; axis++) {
        cells.span[axis] = range_round_out(cells.span[axis], active->origin[axis], lanes);
    }
    region_add(active, box_clip(cells, tile->box));
}

// Activates what the changes can reach in the tile at `place`, which is `tile` or a neighbour of
// it.
static void activate_from(const Tiling *tiling, const Step *step, const Tile *tile,
                          int64_t place[2], TileRegion *active) {
    const Problem *problem = step->problem;
    int64_t shift[2] = {0, 0};
    for (int axis = 0; axis <= grid_last_axis(&problem->grid); axis++) {
        const bool low = place[axis] < 0,
                   wraps = problem->periodic[axis] && (axis == AXIS_X || tiling->has_all_rows);
        if (!low && place[axis] < tiling->count[axis]) {
            continue;
        }
        if (!wraps) { // a corner's cells are covered by the two edges beside it
            activate(active,
                     reached_by(changes_beyond(step, tile, axis, low), (int64_t[]){0, 0}, tile,
                                step->halo),
                     tile, tiling->lanes);
            return;
        }
        shift[axis] = low ? -problem->grid.cells[axis] : problem->grid.cells[axis];
        place[axis] = index_wrap(place[axis], tiling->count[axis]);
    }
    const TileRegion *changes =
        &tiling->tiles[place[AXIS_Y] * tiling->count[AXIS_X] + place[AXIS_X]].computed;
    const Box reached = reached_by(changes->box, shift, tile, step->halo);
    if (box_is_empty(reached)) {
        return;
    }
    const int last = band_of_row(changes, reached.rows.end - 1 + step->halo - shift[AXIS_Y]);
    for (int band = band_of_row(changes, reached.rows.first - step->halo - shift[AXIS_Y]);
         band <= last; band++) {
        activate(active, reached_by(region_band(changes, band), shift, tile, step->halo), tile,
                 tiling->lanes);
    }
}

TileRegion active_region(const Tiling *tiling, const Step *step, int64_t index) {
    const TileState *state = &tiling->tiles[index];
    const int reach_y = step->problem->grid.dimensions - 1;
    TileRegion active = empty_region(state->computed.origin);
    for (int dy = -reach_y; dy <= reach_y; dy++) {
        for (int dx = -1; dx <= 1; dx++) {
            int64_t place[2] = {index % tiling->count[AXIS_X] + dx,
                                index / tiling->count[AXIS_X] + dy};
            activate_from(tiling, step, &state->tile, place, &active);
        }
    }
    return active;
}

Range computed_columns(const Tiling *tiling, int64_t row) {
    const TileState *band = tiling->tiles;
    while (band->tile.box.rows.end <= row) {
        band += tiling->count[AXIS_X];
    }
    Range columns = {0, 0};
    for (const TileState *state = band; state < band + tiling->count[AXIS_X]; state++) {
        columns =
            range_join(columns, region_along(&state->computed, AXIS_X, (Range){row, row + 1}));
    }
    return range_length(columns) > 0 ? columns : (Range){0, 0};
}

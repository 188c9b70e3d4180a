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

// What may have changed in the tile at `place`, which is `tile` or a neighbour of it.
static Box changes_at(const Tiling *tiling, const Step *step, const Tile *tile, int64_t place[2]) {
    const Problem *problem = step->problem;
    int64_t shift[2] = {0, 0};
    Box beyond = {0};
    bool has_tile = true;
    for (int axis = 0; axis <= grid_last_axis(&problem->grid); axis++) {
        const bool low = place[axis] < 0,
                   wraps = problem->periodic[axis] && (axis == AXIS_X || tiling->has_all_rows);
        if (!low && place[axis] < tiling->count[axis]) {
            continue;
        }
        shift[axis] = low ? -problem->grid.cells[axis] : problem->grid.cells[axis];
        place[axis] = index_wrap(place[axis], tiling->count[axis]);
        // A corner's cells are covered by the two edges beside it.
        beyond = wraps ? beyond : changes_beyond(step, tile, axis, low);
        has_tile &= wraps;
    }
    Box box = tiling->tiles[place[AXIS_Y] * tiling->count[AXIS_X] + place[AXIS_X]].computed;
    for (int axis = 0; axis < 2; axis++) {
        box.span[axis] =
            (Range){box.span[axis].first + shift[axis], box.span[axis].end + shift[axis]};
    }
    return has_tile ? box : beyond;
}

// The cells of a tile that are within a halo of the changes.
static Box reached_by(Box changes, const Tile *tile, int halo) {
    for (int axis = 0; axis < 2 && !box_is_empty(changes); axis++) {
        changes.span[axis] =
            range_clip(range_widen(changes.span[axis], halo), tile->box.span[axis]);
    }
    return changes;
}

Box active_region(const Tiling *tiling, const Step *step, int64_t index) {
    Tile tile = tiling->tiles[index].tile;
    const int reach_y = step->problem->grid.dimensions - 1;
    const int lanes = tiling->lanes;
    Box active = {0};
    for (int dy = -reach_y; dy <= reach_y; dy++) {
        for (int dx = -1; dx <= 1; dx++) {
            int64_t place[2] = {index % tiling->count[AXIS_X] + dx,
                                index / tiling->count[AXIS_X] + dy};
            active = box_join(
                active, reached_by(changes_at(tiling, step, &tile, place), &tile, step->halo));
        }
    }
    // Rounded out to whole vectors, as the tile itself is.
    for (int axis = 0; axis < 2; axis++) {
        const int64_t origin = tile.box.span[axis].first;
        const Range rounded = {origin + (active.span[axis].first - origin) / lanes * lanes,
                               origin + divide_up(active.span[axis].end - origin, lanes) * lanes};
        tile.box.span[axis] =
            box_is_empty(active) ? (Range){0, 0} : range_clip(rounded, tile.box.span[axis]);
    }
    return tile.box;
}

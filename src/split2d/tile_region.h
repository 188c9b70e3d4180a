// Some cells of a tile, held more closely than by a box: a front that crosses a tile at an angle
// leaves half of its box undisturbed.
#pragma once

#include "core/mesh/grid.h"

// A tile is a rectangle that one thread takes through both sweeps while it is in cache.
enum { MAX_TILE_SIDE = 128, REGION_ROWS = 8, REGION_BANDS = MAX_TILE_SIDE / REGION_ROWS };

// The cells of `box` that also lie within the columns of their band of REGION_ROWS rows. The first
// and the last band stand for the rows beyond them too.
typedef struct {
    Box box;
    int64_t origin[2]; // the tile's first cell, from which bands and their columns count
    int16_t first[REGION_BANDS], end[REGION_BANDS];
} TileRegion;

static inline TileRegion empty_region(const int64_t origin[2]) {
    TileRegion region = {.origin = {origin[AXIS_X], origin[AXIS_Y]}};
    for (int band = 0; band < REGION_BANDS; band++) {
        region.first[band] = INT16_MAX, region.end[band] = INT16_MIN;
    }
    return region;
}

static inline int16_t band_of_row(const TileRegion *region, int64_t row) {
    return (int16_t)index_min(index_max(row - region->origin[AXIS_Y], 0) / REGION_ROWS,
                              REGION_BANDS - 1);
}

// The box must lie in the tile or its halo.
static inline void region_add(TileRegion *region, Box box) {
    if (box_is_empty(box)) {
        return;
    }
    const int16_t lowest = band_of_row(region, box.rows.first),
                  highest = band_of_row(region, box.rows.end - 1);
    const int16_t first = (int16_t)(box.columns.first - region->origin[AXIS_X]),
                  end = (int16_t)(box.columns.end - region->origin[AXIS_X]);
    region->box = box_join(region->box, box);
    // Narrow integers and no branches let the compiler take all bands in a few instructions.
    for (int16_t band = 0; band < (int16_t)REGION_BANDS; band++) {
        const bool within = (band >= lowest) & (band <= highest);
        const bool lowers = within & (first < region->first[band]),
                   raises = within & (end > region->end[band]);
        region->first[band] = (int16_t)(lowers ? first : region->first[band]);
        region->end[band] = (int16_t)(raises ? end : region->end[band]);
    }
}

static inline Box region_band(const TileRegion *region, int band) {
    const int64_t column = region->origin[AXIS_X],
                  row = region->origin[AXIS_Y] + (int64_t)band * REGION_ROWS;
    return box_clip((Box){{{column + region->first[band], column + region->end[band]},
                           {band == 0 ? INT64_MIN : row,
                            band == REGION_BANDS - 1 ? INT64_MAX : row + REGION_ROWS}}},
                    region->box);
}

static inline void region_join(TileRegion *region, const TileRegion *other) {
    for (int band = 0; band < REGION_BANDS; band++) {
        region_add(region, region_band(other, band));
    }
}

static inline bool band_meets(const TileRegion *region, int band, Range columns) {
    return region->origin[AXIS_X] + region->first[band] < columns.end &&
           region->origin[AXIS_X] + region->end[band] > columns.first;
}

// The least range along an axis that holds the region's cells in some lines. It can be empty.
static inline Range region_along(const TileRegion *region, Axis axis, Range lines) {
    lines = range_clip(lines, region->box.span[axis_across(axis)]);
    Range cells = {0, 0};
    if (range_length(lines) <= 0) {
        return cells;
    }
    if (axis == AXIS_X) {
        for (int band = band_of_row(region, lines.first);
             band <= band_of_row(region, lines.end - 1); band++) {
            cells = range_join(cells, region_band(region, band).columns);
        }
        return cells;
    }
    int lowest = 0, highest = REGION_BANDS - 1;
    while (lowest < highest && !band_meets(region, lowest, lines)) {
        lowest++;
    }
    while (highest > lowest && !band_meets(region, highest, lines)) {
        highest--;
    }
    return band_meets(region, lowest, lines) ? (Range){region_band(region, lowest).rows.first,
                                                       region_band(region, highest).rows.end}
                                             : cells;
}

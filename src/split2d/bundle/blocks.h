// Moves a block of a bundle's cells: those from j on that fill a cache line in a row of a field.
// Each cell of `values` is `count` vectors.
#pragma once

#include "split2d/bundle/bundle.h"

// Where a bundle lies in some components of a field.
typedef struct {
    Real *rows[LANES]; // the first cell of each lane; lanes not in use repeat the first
    int64_t pitch, stride;
} Place;

INLINE Place place_of(const Bundle *bundle, const Field *field, int component) {
    Place place = {.pitch = field->pitch, .stride = field_row_stride(field)};
    if (bundle->axis == AXIS_Y) {
        place.rows[0] = real_row(field, bundle->start, component) + bundle->line;
        return place;
    }
    const int64_t apart = bundle->one_row ? bundle->length : place.stride;
    for (int lane = 0; lane < LANES; lane++) {
        place.rows[lane] = real_row(field, bundle->line, component) + bundle->start +
                           (lane < bundle->lanes ? lane * apart : 0);
    }
    return place;
}

// One component of LANES cells, with a vector for each lane.
INLINE void transpose_cells(const Vector *values, int count, int j, Vector lanes[LANES]) {
    for (int i = 0; i < LANES; i++) {
        lanes[i] = values[(int64_t)(FIRST + j + i) * count];
    }
    transpose(lanes);
}

// Lanes not in use land on the first, which comes last.
INLINE void store_block_in_rows(const Place *place, const Vector *values, int count, int j,
                                bool streams) {
    for (int k = 0; k < count; k++) {
        for (int i = j; i < j + LINE_VALUES; i += LANES) {
            Vector lanes[LANES];
            transpose_cells(values + k, count, i, lanes);
            for (int lane = LANES - 1; lane >= 0; lane--) {
                Real *target = place->rows[lane] + k * place->pitch + i;
                streams ? stream(target, lanes[lane]) : store(target, lanes[lane]);
            }
        }
    }
}

// For the cells that do not fill a block.
INLINE void store_rest_in_rows(const Place *place, const Vector *values, int count, int j,
                               int end) {
    for (; j < end; j++) {
        for (int k = 0; k < count; k++) {
            for (int lane = LANES - 1; lane >= 0; lane--) {
                place->rows[lane][k * place->pitch + j] =
                    lane_of(values[(FIRST + j) * count + k], lane);
            }
        }
    }
}

// Lanes not in use occur only at the end of the rows, and land in the halo.
INLINE void store_in_columns(const Place *place, const Vector *values, int count, int j, int end) {
    for (; j < end; j++) {
        for (int k = 0; k < count; k++) {
            store(place->rows[0] + j * place->stride + field_component(AXIS_Y, k) * place->pitch,
                  values[(FIRST + j) * count + k]);
        }
    }
}

INLINE void store_block(const Bundle *bundle, const Place *place, const Vector *values, int count,
                        int j, bool streams) {
    if (bundle->axis == AXIS_Y) {
        store_in_columns(place, values, count, j, at_most(j + LINE_VALUES, bundle->length));
    } else if (j + LINE_VALUES <= bundle->length) {
        store_block_in_rows(place, values, count, j, streams);
    } else {
        store_rest_in_rows(place, values, count, j, bundle->length);
    }
}

// Hands a first sweep's cells to the second: its lanes become the cells from `position` on.
INLINE void turn_block(const Vector *values, int count, int j, Vector *across, int position) {
    for (int i = j; i < j + LINE_VALUES; i += LANES) {
        Vector *target = across + (int64_t)(i / LANES * LINE_CAPACITY + position) * count;
        for (int k = 0; k < count; k++) {
            Vector lanes[LANES];
            transpose_cells(values + k, count, i, lanes);
            for (int lane = 0; lane < LANES; lane++) {
                target[lane * count + field_component(AXIS_Y, k)] = lanes[lane];
            }
        }
    }
}

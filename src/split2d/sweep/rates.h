// Signal speeds, for the time step. A solid's NaN loses every comparison, and so drops out.
#pragma once

#include "split2d/bundle/bundle.h"

// Finds the fastest signal in some cells, along a sweep's lines and across them.
typedef struct {
    Law along, across;
    double along_size, across_size; // of a cell, in the fields' units
    Real along_floor, across_floor; // slower signals may be passed over
    Vector along_speed, across_speed;
} SpeedSearch;

// Which signals a search is for.
typedef enum { ALONG = 1, ACROSS = 2, BOTH_WAYS = ALONG | ACROSS } Ways;

// `floor` is a rate: a speed over the cell size.
INLINE SpeedSearch start_search(const Problem *problem, Units units, Axis axis, double floor) {
    const Axis across = axis_across(axis);
    const double along_size = grid_spacing(&problem->grid, axis) / units.speed;
    const double across_size = grid_spacing(&problem->grid, across) / units.speed;
    const Law law = law_along(problem, axis);
    // Only a scalar law differs between the directions; a gas shares the root.
    return (SpeedSearch){law,
                         IS_GAS ? law : law_along(problem, across),
                         along_size,
                         across_size,
                         floor * along_size,
                         floor * across_size};
}

INLINE void measure_cell(SpeedSearch *search, Ways ways, Conserved u) {
    if (ways & ALONG) {
        search->along_speed = max(signal_speed(search->along, u, NORMAL), search->along_speed);
    }
    if (ways & ACROSS) {
        search->across_speed =
            max(signal_speed(search->across, u, TRANSVERSE), search->across_speed);
    }
}

INLINE bool may_hold_faster(const SpeedSearch *search, const Conserved *cells, Span span) {
    const Real floor =
        search->along_floor < search->across_floor ? search->along_floor : search->across_floor;
    Mask fast = mask_from_lanes(0);
    for (int j = span.first; j < span.end; j++) {
        fast |= may_be_faster_than(search->along, cells[j], floor);
    }
    return any(fast);
}

INLINE bool holds_faster(const SpeedSearch *search, Ways ways, const Conserved *cells, Span span) {
    Mask fast = mask_from_lanes(0);
    for (int j = span.first; j < span.end; j++) {
        if (ways & ALONG) {
            fast |= is_faster_than(search->along, cells[j], NORMAL, search->along_floor);
        }
        if (ways & ACROSS) {
            fast |= is_faster_than(search->across, cells[j], TRANSVERSE, search->across_floor);
        }
    }
    return any(fast);
}

// For a few cells. Most are slower than the floor, which shows without a division or a root.
INLINE void search_cells(SpeedSearch *search, Ways ways, const Conserved *cells, Span span) {
    if (holds_faster(search, ways, cells, span)) {
        for (int j = span.first; j < span.end; j++) {
            measure_cell(search, ways, cells[j]);
        }
    }
}

// Raises `rate` to the largest that was found in the given lanes.
INLINE void end_search(const SpeedSearch *search, unsigned lanes, double *rate) {
    if (any(greater(search->along_speed + search->across_speed, splat(0)))) {
        const double along = largest_lane(search->along_speed, lanes, 0) / search->along_size;
        const double across = largest_lane(search->across_speed, lanes, 0) / search->across_size;
        *rate = along > *rate ? along : *rate;
        *rate = across > *rate ? across : *rate;
    }
}

// The largest rate in some cells of a row.
double row_rate(const Problem *problem, const Field *field, int64_t row, Range columns)
    PER_BUILD(row_rate);

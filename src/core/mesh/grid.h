// A uniform Cartesian grid. A 1D grid is one row.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum { AXIS_X, AXIS_Y } Axis;
typedef enum { SIDE_LEFT, SIDE_RIGHT, SIDE_BOTTOM, SIDE_TOP, SIDE_COUNT } Side;

// The indices first, first + 1, ..., end - 1.
typedef struct {
    int64_t first, end;
} Range;

typedef struct {
    int dimensions;
    int64_t cells[2];
    double min[2], max[2];
} Grid;

static inline Axis axis_across(Axis axis) {
    return axis == AXIS_X ? AXIS_Y : AXIS_X;
}

static inline Side side_low(Axis axis) {
    return axis == AXIS_X ? SIDE_LEFT : SIDE_BOTTOM;
}

static inline Side side_high(Axis axis) {
    return axis == AXIS_X ? SIDE_RIGHT : SIDE_TOP;
}

static inline Axis side_axis(Side side) {
    return side < SIDE_BOTTOM ? AXIS_X : AXIS_Y;
}

static inline int64_t index_min(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t index_max(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static inline int64_t index_wrap(int64_t index, int64_t period) {
    return (index % period + period) % period;
}

static inline int64_t divide_up(int64_t count, int64_t divisor) {
    return (count + divisor - 1) / divisor;
}

static inline int64_t range_length(Range range) {
    return range.end - range.first;
}

static inline Range range_widen(Range range, int64_t cells) {
    return (Range){range.first - cells, range.end + cells};
}

static inline Range range_clip(Range range, Range bounds) {
    return (Range){index_max(range.first, bounds.first), index_min(range.end, bounds.end)};
}

// The least range that holds both. An empty range holds nothing, wherever it is.
static inline Range range_join(Range a, Range b) {
    return range_length(a) <= 0   ? b
           : range_length(b) <= 0 ? a
                                  : (Range){index_min(a.first, b.first), index_max(a.end, b.end)};
}

// To whole blocks, which are counted from `origin`. Their size is a power of two.
static inline Range range_round_out(Range range, int64_t origin, int64_t block) {
    return (Range){origin + ((range.first - origin) & -block),
                   origin + ((range.end - origin + block - 1) & -block)};
}

// Part `part` of `parts` nearly equal parts.
static inline Range range_share(Range range, int64_t part, int64_t parts) {
    const int64_t length = range_length(range);
    return (Range){range.first + length * part / parts, range.first + length * (part + 1) / parts};
}

// A rectangle of cells.
typedef union {
    Range span[2];
    struct {
        Range columns, rows;
    };
} Box;

static inline bool box_is_empty(Box box) {
    return range_length(box.columns) <= 0 || range_length(box.rows) <= 0;
}

static inline Box box_join(Box a, Box b) {
    return box_is_empty(a) ? b
           : box_is_empty(b)
               ? a
               : (Box){{range_join(a.span[0], b.span[0]), range_join(a.span[1], b.span[1])}};
}

static inline Box cell_box(int64_t column, int64_t row) {
    return (Box){{{column, column + 1}, {row, row + 1}}};
}

static inline int64_t box_cells(Box box) {
    return range_length(box.columns) * range_length(box.rows);
}

// A cell's place in an array that holds a box row by row.
static inline int64_t box_index(Box box, int64_t column, int64_t row) {
    return (row - box.rows.first) * range_length(box.columns) + column - box.columns.first;
}

static inline Box box_clip(Box box, Box bounds) {
    return (Box){{range_clip(box.columns, bounds.columns), range_clip(box.rows, bounds.rows)}};
}

static inline bool box_holds(Box box, const int64_t cell[2]) {
    return !box_is_empty(box_clip(cell_box(cell[AXIS_X], cell[AXIS_Y]), box));
}

static inline Box box_widen(Box box, int64_t cells) {
    return (Box){{range_widen(box.columns, cells), range_widen(box.rows, cells)}};
}

// Half 0 or 1, cut across its longer side.
static inline Box box_half(Box box, int half) {
    const Axis axis = range_length(box.rows) > range_length(box.columns) ? AXIS_Y : AXIS_X;
    box.span[axis] = range_share(box.span[axis], half, 2);
    return box;
}

static inline Box grid_box(const Grid *grid) {
    return (Box){{{0, grid->cells[AXIS_X]}, {0, grid->cells[AXIS_Y]}}};
}

static inline int grid_last_axis(const Grid *grid) {
    return grid->dimensions == 2 ? AXIS_Y : AXIS_X;
}

static inline double grid_spacing(const Grid *grid, Axis axis) {
    return (grid->max[axis] - grid->min[axis]) / (double)grid->cells[axis];
}

// The coordinate `offset` cells from the low edge. In this form a grid that is symmetric about
// zero has exactly symmetric coordinates.
static inline double grid_coordinate(const Grid *grid, Axis axis, double offset) {
    const double cells = (double)grid->cells[axis];
    return ((cells - offset) * grid->min[axis] + offset * grid->max[axis]) / cells;
}

static inline double grid_centre(const Grid *grid, Axis axis, int64_t index) {
    return grid_coordinate(grid, axis, (double)index + 0.5);
}

static inline double grid_face(const Grid *grid, Axis axis, int64_t index) {
    return grid_coordinate(grid, axis, (double)index);
}

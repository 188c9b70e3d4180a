// Finds where the shock fix applies. A sweep that runs along a shock cannot see it, so this looks
// across the lines, in the state at the start of the step.
#include "split2d/sweep/tile.h"

#include "core/physics/shock_sensors.h"

// The first is the cheaper test, and rules out most faces.
static const Real density_ratio = SHOCK_DENSITY_RATIO, pressure_ratio = SHOCK_PRESSURE_RATIO;

enum { BAND_ROWS = 8 };

INLINE Mask differ_by(Real ratio, Vector a, Vector b) {
    return greater(magnitude(a - b), (ratio - 1) / (ratio + 1) * (a + b));
}

INLINE Vector pressure_at(Law law, const Real *density, int64_t pitch) {
    Conserved u;
    for (int k = 0; k < COMPONENTS; k++) {
        u.q[k] = load(density + k * pitch);
    }
    return to_primitive(law, u).q[COMPONENTS - 1];
}

// `lanes` are cells from (column, row) on, whose density jumps towards the sweep's next line.
static void mark_faces(const Step *step, const SweepLines *sweep, int64_t column, int64_t row,
                       unsigned lanes) {
    const Law law = law_along(step->problem, sweep->axis);
    const Real *density = real_row(step->from, row, 0) + column;
    const int64_t pitch = step->from->pitch;
    const int64_t next = sweep->axis == AXIS_Y ? 1 : field_row_stride(step->from);
    lanes &= mask_lanes(differ_by(pressure_ratio, pressure_at(law, density, pitch),
                                  pressure_at(law, density + next, pitch)));
    for (; lanes; lanes &= lanes - 1) {
        const int64_t cell[2] = {column + __builtin_ctz(lanes), row};
        const int64_t first = cell[axis_across(sweep->axis)] - sweep->lines.first;
        const int64_t j = FIRST + cell[sweep->axis] - sweep->start;
        const Range beside =
            range_clip((Range){first, first + 2}, (Range){0, range_length(sweep->lines)});
        for (int64_t line = beside.first; line < beside.end; line++) {
            sweep->marks[line / LANES][j] |= 1U << line % LANES;
        }
    }
}

// The faces on the right and the top of LANES cells from (column, row) on, within `cells`.
INLINE void mark_cells(const Step *step, const SweepLines sweeps[2], Box cells, int64_t column,
                       int64_t row) {
    const Real *density = real_row(step->from, row, 0) + column;
    const int64_t above = row + 1 < cells.rows.end ? field_row_stride(step->from) : 0;
    const Vector here = load(density);
    const Mask rightwards = differ_by(density_ratio, here, load(density + 1));
    const Mask upwards = differ_by(density_ratio, here, load(density + above));
    if (any(rightwards)) {
        mark_faces(step, &sweeps[AXIS_Y], column, row,
                   mask_lanes(rightwards) & lanes_below(cells.columns.end - 1 - column));
    }
    if (any(upwards)) {
        mark_faces(step, &sweeps[AXIS_X], column, row,
                   mask_lanes(upwards) & lanes_below(cells.columns.end - column));
    }
}

// The extremes of the density in each column of a band of rows, with the row above it. NaN drops
// out.
INLINE void find_extremes(const Field *field, Box cells, Box band, Real *least, Real *most) {
    const int64_t stride = field_row_stride(field);
    const int64_t rows = index_min(band.rows.end + 1, cells.rows.end) - band.rows.first;
    const int64_t ahead = index_min(BAND_ROWS, cells.rows.end - band.rows.first - rows) * stride;
    const Real *density = real_row(field, band.rows.first, 0) + band.columns.first;
    for (int64_t i = 0; i < range_length(band.columns) + LANES; i += LANES) {
        Vector low = splat(INFINITY), high = splat(0);
        for (int64_t row = 0; row < rows; row++) {
            const Vector value = load(density + row * stride + i);
            __builtin_prefetch(density + row * stride + i + ahead);
            low = min(value, low), high = max(value, high);
        }
        store(least + i, low), store(most + i, high);
    }
}

// The extremes rule out most faces, a band's height at a time. Their ratio allows for rounding.
static void mark_band(const Step *step, const SweepLines sweeps[2], Box cells, Box band) {
    enum { WIDEST = MAX_TILE_SIDE + 2 * (LINE_HALO + LINE_VALUES) };
    Real least[WIDEST], most[WIDEST];
    const int64_t aligned = band.columns.first & -LANES;
    find_extremes(step->from, cells, (Box){{{aligned, band.columns.end}, band.rows}}, least, most);
    for (int64_t column = band.columns.first; column < band.columns.end; column += LANES) {
        const int64_t i = column - aligned;
        const Vector low = min(load(least + i), load(least + i + 1)),
                     high = max(load(most + i), load(most + i + 1));
        if (any(greater(high, (Real)0.999 * density_ratio * low))) {
            for (int64_t row = band.rows.first; row < band.rows.end; row++) {
                mark_cells(step, sweeps, cells, column, row);
            }
        }
    }
}

void mark_shocks(const Step *step, const Tile *tile, const SweepLines sweeps[2]) {
    if (COMPONENTS == 1 || !step->problem->options.shock_fix) {
        return;
    }
    Box cells;
    for (int axis = 0; axis < 2; axis++) {
        memset(sweeps[axis].marks, 0,
               divide_up(range_length(sweeps[axis].lines), LANES) * sizeof sweeps[axis].marks[0]);
        const Range swept = range_join(range_widen(tile->box.span[axis], step->halo),
                                       sweeps[axis_across(axis)].lines);
        cells.span[axis] = range_clip(range_widen(swept, 1), existing_cells(step->problem, axis));
    }
    for (int64_t row = cells.rows.first; row < cells.rows.end; row += BAND_ROWS) {
        const Box band = {{cells.columns, range_clip((Range){row, row + BAND_ROWS}, cells.rows)}};
        mark_band(step, sweeps, cells, band);
    }
}

// Finds where the shock fix applies. A sweep that runs along a shock cannot see it, so this looks
// across the lines, in the state at the start of the step.
#include "split2d/sweep/tile.h"

#include "core/physics/shock_sensors.h"

static const Real density_ratio = SHOCK_DENSITY_RATIO, pressure_ratio = SHOCK_PRESSURE_RATIO;

enum { BAND_ROWS = 8 };

INLINE Mask differ_by(Real ratio, Vector a, Vector b) {
    return greater(magnitude(a - b), (ratio - 1) / (ratio + 1) * (a + b));
}

INLINE Primitive gas_at(Law law, const Real *density, int64_t pitch) {
    Conserved u;
    for (int k = 0; k < COMPONENTS; k++) {
        u.q[k] = load(density + k * pitch);
    }
    return to_primitive(law, u);
}

INLINE unsigned shock_between(Primitive a, Primitive b) {
    return mask_lanes(differ_by(density_ratio, a.q[0], b.q[0]) &
                      differ_by(pressure_ratio, a.q[COMPONENTS - 1], b.q[COMPONENTS - 1]));
}

// `lanes` are cells from (column, row) on, which have a shock towards the sweep's next line.
static void mark_faces(const SweepLines *sweep, int64_t column, int64_t row, unsigned lanes) {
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

// The faces on the right and the top of LANES columns of a band, within `cells`. The first loop has
// no branch, so that its loads overlap.
static void mark_columns(const Step *step, const SweepLines sweeps[2], Box cells, Range rows,
                         int64_t column) {
    const Law law = law_along(step->problem, AXIS_X);
    const int64_t pitch = step->from->pitch, stride = field_row_stride(step->from);
    const Real *density = real_row(step->from, rows.first, 0) + column;
    unsigned rightwards[BAND_ROWS] = {0}, upwards[BAND_ROWS] = {0}, any_shock = 0;
    Primitive here = gas_at(law, density, pitch);
    for (int64_t i = 0; i < range_length(rows); i++) {
        const Primitive right = gas_at(law, density + 1, pitch);
        density += rows.first + i + 1 < cells.rows.end ? stride : 0;
        const Primitive above = gas_at(law, density, pitch);
        any_shock |= rightwards[i] =
            shock_between(here, right) & lanes_below(cells.columns.end - 1 - column);
        any_shock |= upwards[i] =
            shock_between(here, above) & lanes_below(cells.columns.end - column);
        here = above;
    }
    for (int64_t i = 0; any_shock && i < range_length(rows); i++) {
        mark_faces(&sweeps[AXIS_Y], column, rows.first + i, rightwards[i]);
        mark_faces(&sweeps[AXIS_X], column, rows.first + i, upwards[i]);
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
            mark_columns(step, sweeps, cells, band.rows, column);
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

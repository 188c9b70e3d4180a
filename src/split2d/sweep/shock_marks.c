// Finds where the shock fix applies. A sweep that runs along a shock cannot see it, so this looks
// across the lines, in the state at the start of the step.
#include "split2d/sweep/tile.h"

#include "core/physics/shock_sensors.h"

// The first is the cheaper test, and rules out most faces.
static const Real density_ratio = SHOCK_DENSITY_RATIO, pressure_ratio = SHOCK_PRESSURE_RATIO;

enum { ROWS_AHEAD = 8 }; // to prefetch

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

static void mark_row(const Step *step, const SweepLines sweeps[2], Range columns, int64_t row,
                     int64_t rows_above) {
    const Real *density = real_row(step->from, row, 0);
    const int64_t stride = field_row_stride(step->from), above = rows_above > 0 ? stride : 0;
    const int64_t ahead = index_min(rows_above, ROWS_AHEAD) * stride;
    for (int64_t i = columns.first; i < columns.end; i += LANES) {
        __builtin_prefetch(density + i + ahead);
        const Vector here = load(density + i);
        const Mask rightwards = differ_by(density_ratio, here, load(density + i + 1));
        const Mask upwards = differ_by(density_ratio, here, load(density + i + above));
        if (any(rightwards)) {
            mark_faces(step, &sweeps[AXIS_Y], i, row,
                       mask_lanes(rightwards) & lanes_below(columns.end - 1 - i));
        }
        if (any(upwards)) {
            mark_faces(step, &sweeps[AXIS_X], i, row,
                       mask_lanes(upwards) & lanes_below(columns.end - i));
        }
    }
}

void mark_shocks(const Step *step, const Tile *tile, const SweepLines sweeps[2]) {
    if (COMPONENTS == 1 || !step->problem->options.shock_fix) {
        return;
    }
    Range cells[2];
    for (int axis = 0; axis < 2; axis++) {
        memset(sweeps[axis].marks, 0,
               divide_up(range_length(sweeps[axis].lines), LANES) * sizeof sweeps[axis].marks[0]);
        cells[axis] = range_clip(range_widen(tile->box.span[axis], step->halo + 1),
                                 existing_cells(step->problem, axis));
    }
    for (int64_t row = cells[AXIS_Y].first; row < cells[AXIS_Y].end; row++) {
        mark_row(step, sweeps, cells[AXIS_X], row, cells[AXIS_Y].end - 1 - row);
    }
}

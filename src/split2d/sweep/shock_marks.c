// Finds where the shock fix applies. A sweep that runs along a shock cannot see it, so this looks
// across the lines, in the state at the start of the step.
#include "split2d/sweep/tile.h"

// A strong shock is a face with both jumps. The first is the cheaper test, and rules out most
// faces. Weaker shocks do not decouple, and marks that came and went on them would upset steady
// states.
static const double density_ratio = 1.15, pressure_ratio = 2;

INLINE Mask differ_by(double ratio, Vector a, Vector b) {
    return greater(magnitude(a - b), (ratio - 1) / (ratio + 1) * (a + b));
}

typedef struct {
    Axis axis;
    Range lines;
    int64_t start;
    uint8_t (*marks)[LINE_CAPACITY];
} Marking;

// `lanes` are cells from (column, row) on, each with a shock towards the next line.
static void mark_faces(const Marking *marking, int64_t column, int64_t row, unsigned lanes) {
    for (; lanes; lanes &= lanes - 1) {
        const int64_t cell[2] = {column + __builtin_ctz(lanes), row};
        const int64_t first = cell[axis_across(marking->axis)] - marking->lines.first;
        const int64_t j = FIRST + cell[marking->axis] - marking->start;
        const Range beside =
            range_clip((Range){first, first + 2}, (Range){0, range_length(marking->lines)});
        for (int64_t line = beside.first; line < beside.end; line++) {
            marking->marks[line / LANES][j] |= 1U << line % LANES;
        }
    }
}

INLINE Vector pressure_at(Law law, const double *density, int64_t pitch) {
    Conserved u;
    for (int k = 0; k < COMPONENTS; k++) {
        u.q[k] = load(density + k * pitch);
    }
    return to_primitive(law, u).q[COMPONENTS - 1];
}

void mark_shocks(const Step *step, Axis axis, Range lines, Range along, ShockMarks marks) {
    const Problem *problem = step->problem;
    if (COMPONENTS == 1 || !problem->options.shock_fix) {
        return;
    }
    memset(marks, 0, divide_up(range_length(lines), LANES) * sizeof marks[0]);
    const Marking marking = {axis, lines, along.first, marks};
    const Axis across = axis_across(axis);
    Range cells[2]; // on the low side of each face
    cells[axis] = range_clip(range_widen(along, step->halo), existing_cells(problem, axis));
    cells[across] = range_clip(range_widen(lines, 1), existing_cells(problem, across));
    cells[across].end--;

    const Law law = law_along(problem, axis);
    const int64_t pitch = step->from->pitch;
    const int64_t row_stride = field_row_stride(step->from),
                  next = across == AXIS_X ? 1 : row_stride;
    for (int64_t row = cells[AXIS_Y].first; row < cells[AXIS_Y].end; row++) {
        const double *density = field_row(step->from, row, 0);
        for (int64_t i = cells[AXIS_X].first; i < cells[AXIS_X].end; i += LANES) {
            __builtin_prefetch(density + i + 2 * row_stride);
            Mask shock = differ_by(density_ratio, load(density + i), load(density + i + next));
            if (any(shock)) {
                shock &= differ_by(pressure_ratio, pressure_at(law, density + i, pitch),
                                   pressure_at(law, density + i + next, pitch));
                mark_faces(&marking, i, row,
                           mask_lanes(shock) & lanes_below(cells[AXIS_X].end - i));
            }
        }
    }
}

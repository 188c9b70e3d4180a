// Sums along a row. Every build keeps PARTIAL_SUMS partial sums, so all add in the same order.
// Only the builds for double precision have this file, and they serve fields in single too.
#include "split2d/sweep/sweep.h"

enum { PARTIAL_SUMS = 8, VECTORS = PARTIAL_SUMS / LANES, BLOCK_CELLS = 1024 };

typedef struct {
    Conserved totals[VECTORS], changes[VECTORS], sizes[VECTORS];
    Vector least[2];
} Partial;

// As load_cells, but in true units.
INLINE Conserved load_true_cells(const Field *field, int64_t column, int64_t end, int64_t row) {
    if (!field_is_single(field)) {
        return load_cells(field, column, end, row);
    }
    Conserved u;
    for (int k = 0; k < COMPONENTS; k++) {
        u.q[k] = load_floats(field_single_row(field, row, k) + column) * unit_of(field->units, k);
    }
    return choose_state(mask_from_lanes(lanes_below(end - column)), u, uniform_state(NAN));
}

INLINE void add_cells(Law law, Conserved u, Conserved before, Vector volume, int slot,
                      Partial *partial) {
    const Mask fluid = is_number(u.q[0]);
    for (int k = 0; k < COMPONENTS; k++) {
        partial->totals[slot].q[k] += choose(fluid, volume * u.q[k], splat(0));
        partial->changes[slot].q[k] += choose(fluid, magnitude(u.q[k] - before.q[k]), splat(0));
        partial->sizes[slot].q[k] += choose(fluid, magnitude(u.q[k]), splat(0));
    }
    const Vector second = COMPONENTS == 1 ? -u.q[0] : to_primitive(law, u).q[COMPONENTS - 1];
    partial->least[0] = min(u.q[0], partial->least[0]);
    partial->least[1] = min(second, partial->least[1]);
}

static void add_partial(const Partial *partial, RowSums *sums) {
    for (int k = 0; k < COMPONENTS; k++) {
        double total = 0, change = 0, size = 0;
        for (int i = 0; i < PARTIAL_SUMS; i++) {
            total += lane_of(partial->totals[i / LANES].q[k], i % LANES);
            change += lane_of(partial->changes[i / LANES].q[k], i % LANES);
            size += lane_of(partial->sizes[i / LANES].q[k], i % LANES);
        }
        sums->sizes[k] += size;
        sums->totals[k] += total;
        sums->changes[k] += change;
    }
    for (int i = 0; i < 2; i++) {
        sums->least[i] = -largest_lane(-partial->least[i], ALL_LANES, -sums->least[i]);
    }
}

// What each vector of cells adds in a uniform part of the row, which has not changed.
INLINE Partial uniform_part(Law law, const Field *field, double volume, int64_t column,
                            int64_t row) {
    Conserved u;
    for (int k = 0; k < COMPONENTS; k++) {
        u.q[k] = splat(field_value(field, column, row, k));
    }
    Partial part = {.least = {splat(INFINITY), splat(INFINITY)}};
    add_cells(law, u, u, splat(volume), 0, &part);
    return part;
}

// For whole runs of PARTIAL_SUMS cells. It rounds as add_cells would.
INLINE void add_uniform(Partial part, int64_t cells, Partial *partial) {
    for (int64_t i = 0; i < cells; i += PARTIAL_SUMS) {
        for (int slot = 0; slot < VECTORS; slot++) {
            partial->totals[slot] = add(partial->totals[slot], part.totals[0]);
            partial->sizes[slot] = add(partial->sizes[slot], part.sizes[0]);
        }
    }
    for (int i = 0; i < 2 && cells > 0; i++) {
        partial->least[i] = min(part.least[i], partial->least[i]);
    }
}

RowSums row_sums(const Problem *problem, const Field *field, const Field *before,
                 RowVolumes volumes, int64_t row, Range disturbed) {
    const Law law = law_along(problem, AXIS_X);
    const double *along = volumes.along;
    const Vector row_volume = splat(volumes.all);
    const Range read =
        along ? (Range){0, field->columns} : range_round_out(disturbed, 0, PARTIAL_SUMS);
    RowSums sums = {.least = {INFINITY, INFINITY}};
    for (int64_t first = 0; first < field->columns; first += BLOCK_CELLS) {
        Partial partial = {.least = {splat(INFINITY), splat(INFINITY)}};
        const int64_t end = index_min(first + BLOCK_CELLS, field->columns);
        for (int64_t i = first; i < end;) {
            const int64_t uniform = i < read.first  ? index_min(read.first, end) - i
                                    : i >= read.end ? end - i
                                                    : 0;
            if (uniform >= PARTIAL_SUMS) {
                add_uniform(uniform_part(law, field, volumes.all, i, row), uniform & -PARTIAL_SUMS,
                            &partial);
                i += uniform & -PARTIAL_SUMS;
                continue;
            }
            add_cells(law, load_true_cells(field, i, end, row),
                      load_true_cells(before, i, end, row), along ? load(along + i) : row_volume,
                      (int)(i / LANES % VECTORS), &partial);
            i += LANES;
        }
        add_partial(&partial, &sums);
    }
    return sums;
}

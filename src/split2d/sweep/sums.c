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

// A row's cells, and those that their changes are measured from.
typedef struct {
    Law law;
    const Field *field, *before;
    RowVolumes volumes;
    int64_t row;
} Row;

INLINE void add_columns(const Row *row, Range columns, Partial *partial) {
    const double *along = row->volumes.along;
    for (int64_t i = columns.first; i < columns.end; i += LANES) {
        add_cells(row->law, load_true_cells(row->field, i, columns.end, row->row),
                  load_true_cells(row->before, i, columns.end, row->row),
                  along ? load(along + i) : splat(row->volumes.all), (int)(i / LANES % VECTORS),
                  partial);
    }
}

// The same, with the same rounding, for equal cells that have not changed. It reads only a few.
INLINE void add_uniform_columns(const Row *row, Range columns, Partial *partial) {
    const int64_t runs = range_length(columns) / PARTIAL_SUMS;
    if (runs <= 0) {
        add_columns(row, columns, partial);
        return;
    }
    const Conserved u = load_true_cells(row->field, columns.first, columns.end, row->row);
    Partial one = {.least = {partial->least[0], partial->least[1]}};
    add_cells(row->law, u, u, splat(row->volumes.all), 0, &one);
    partial->least[0] = one.least[0], partial->least[1] = one.least[1];
    for (int64_t run = 0; run < runs; run++) {
        for (int slot = 0; slot < VECTORS; slot++) {
            partial->totals[slot] = add(partial->totals[slot], one.totals[0]);
            partial->sizes[slot] = add(partial->sizes[slot], one.sizes[0]);
        }
    }
    add_columns(row, (Range){columns.first + runs * PARTIAL_SUMS, columns.end}, partial);
}

RowSums row_sums(const Problem *problem, const Field *field, const Field *before,
                 RowVolumes volumes, int64_t row, Range disturbed) {
    const Row cells = {law_along(problem, AXIS_X), field, before, volumes, row};
    const Range read =
        range_round_out(volumes.along ? (Range){0, field->columns} : disturbed, 0, PARTIAL_SUMS);
    RowSums sums = {.least = {INFINITY, INFINITY}};
    for (int64_t first = 0; first < field->columns; first += BLOCK_CELLS) {
        Partial partial = {.least = {splat(INFINITY), splat(INFINITY)}};
        const Range block = {first, index_min(first + BLOCK_CELLS, field->columns)};
        add_uniform_columns(&cells, range_clip((Range){0, read.first}, block), &partial);
        add_columns(&cells, range_clip(read, block), &partial);
        add_uniform_columns(&cells, range_clip((Range){read.end, block.end}, block), &partial);
        add_partial(&partial, &sums);
    }
    return sums;
}

// Cell values as a structure of arrays: each row holds one contiguous array per component.
// Halos round the rows take periodic copies and other ranks' rows, and make it safe to read a
// whole vector past either end.
//
// A field is made and filled in double precision. It may then be narrowed to single.
#pragma once

#include "core/error.h"
#include "core/mesh/grid.h"
#include "core/physics/state.h"

// The bytes in the widest vector, and in a cache line; and the most values that fit there.
enum { VECTOR_BYTES = 64, MAX_LANES = VECTOR_BYTES / sizeof(float) };

// What a field's numbers count in. Floats have too little range for real units. These are powers of
// two, so they change no digit.
typedef struct {
    double density, speed;
} Units;

typedef struct {
    int components;
    int64_t columns;
    Range rows;                      // this rank's rows, in the numbering of the whole grid
    int halo;                        // the cells outside the rows that stencils read
    int64_t halo_columns, halo_rows; // what is allocated for them
    int64_t pitch;                   // values from one component of a row to the next
    int value_bytes;
    Units units;
    char *memory;
} Field;

// A field's shape, without memory. `halo` is how far outside the rows stencils read.
Field field_layout(const Grid *grid, Range rows, int components, int halo);
// The same shape in single precision.
Field field_narrow_layout(Field field, Units units);
double field_bytes(const Field *field);
// The pages stay untouched, so that each lands beside the thread that first writes it.
bool field_allocate(Field *field, Error *error);
void field_free(Field *field);
// Rounds a field to single precision, in little more memory than it has.
bool field_narrow(Field *field, Units units, Error *error);
// Between fields of the same layout.
void field_copy(const Field *to, const Field *from);
// Copies the cells at the opposite boundary into the halo of a field along a periodic axis.
void field_wrap_halo(const Field *field, Axis axis);
// One component of some cells, in true units.
void field_read_row(const Field *field, int64_t row, int component, Range columns, double *values);

static inline double unit_of(Units units, int component) {
    return units.density * (component == DENSITY  ? 1
                            : component == ENERGY ? units.speed * units.speed
                                                  : units.speed);
}

static inline bool field_is_single(const Field *field) {
    return field->value_bytes == sizeof(float);
}

static inline Box field_box(const Field *field) {
    return (Box){{{0, field->columns}, field->rows}};
}

static inline int64_t field_row_stride(const Field *field) {
    return field->pitch * field->components;
}

static inline size_t field_row_bytes(const Field *field) {
    return field_row_stride(field) * field->value_bytes;
}

// Where a row's component starts, in values.
static inline int64_t field_offset(const Field *field, int64_t row, int component) {
    return (row - field->rows.first + field->halo_rows) * field_row_stride(field) +
           component * field->pitch + field->halo_columns;
}

// Of a field in double precision.
static inline double *field_row(const Field *field, int64_t row, int component) {
    return (double *)field->memory + field_offset(field, row, component);
}

// Of a field in single precision.
static inline float *field_single_row(const Field *field, int64_t row, int component) {
    return (float *)field->memory + field_offset(field, row, component);
}

// The start of a row's memory, halo included.
static inline char *field_whole_row(const Field *field, int64_t row) {
    return field->memory + (row - field->rows.first + field->halo_rows) * field_row_bytes(field);
}

// These four work in true units, in either precision.
static inline double field_value(const Field *field, int64_t column, int64_t row, int component) {
    return field_is_single(field)
               ? field_single_row(field, row, component)[column] * unit_of(field->units, component)
               : field_row(field, row, component)[column];
}

static inline State field_get(const Field *field, int64_t column, int64_t row) {
    State state;
    for (int k = 0; k < MAX_COMPONENTS; k++) { // a fixed count keeps the state in registers
        state.q[k] = k < field->components ? field_value(field, column, row, k) : 0;
    }
    return state;
}

// The cell may lie across a periodic boundary, or in the halo rows of a slab. A copy of a field has
// an empty halo, so a single rank wraps the indices instead.
static inline State field_get_wrapped(const Field *field, const Grid *grid, const int64_t cell[2]) {
    const bool has_all_rows = range_length(field->rows) == grid->cells[AXIS_Y];
    return field_get(field, index_wrap(cell[AXIS_X], grid->cells[AXIS_X]),
                     has_all_rows ? index_wrap(cell[AXIS_Y], grid->cells[AXIS_Y]) : cell[AXIS_Y]);
}

static inline void field_put(const Field *field, int64_t column, int64_t row, int component,
                             double value) {
    if (field_is_single(field)) {
        field_single_row(field, row, component)[column] =
            (float)(value / unit_of(field->units, component));
    } else {
        field_row(field, row, component)[column] = value;
    }
}

static inline void field_set(const Field *field, int64_t column, int64_t row, State state) {
    for (int k = 0; k < field->components; k++) {
        field_put(field, column, row, k, state.q[k]);
    }
}

// False for another rank's cell.
static inline bool field_is_solid_at(const Field *field, const int64_t cell[2]) {
    return box_holds(field_box(field), cell) &&
           isnan(field_value(field, cell[AXIS_X], cell[AXIS_Y], DENSITY));
}

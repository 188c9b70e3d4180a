// Cell values as a structure of arrays: each row holds one contiguous array per component.
// Margins round the rows take periodic copies and other ranks' rows, and make it safe to read a
// whole vector past either end.
#pragma once

#include "core/error.h"
#include "core/grid.h"
#include "core/state.h"

// Doubles in the widest vector, and in a cache line.
enum { MAX_LANES = 8 };

typedef struct {
    int components;
    int64_t columns;
    Range rows; // this rank's rows, in the numbering of the whole grid
    int64_t margin_columns, margin_rows;
    int64_t pitch; // doubles from one component of a row to the next
    double *memory;
} Field;

// A field's shape, without memory. `reach` is how far outside the rows stencils read.
Field field_layout(const Grid *grid, Range rows, int components, int reach);
double field_bytes(const Field *field);
// The pages stay untouched, so that each lands beside the thread that first writes it.
bool field_allocate(Field *field, Error *error);
void field_free(Field *field);
// Between fields of the same layout.
void field_copy(const Field *to, const Field *from);
// Copies the far side's cells into the margins of a field along a periodic axis.
void field_wrap_margins(const Field *field, Axis axis, int reach);

static inline Box field_box(const Field *field) {
    return (Box){{{0, field->columns}, field->rows}};
}

static inline int64_t field_row_stride(const Field *field) {
    return field->pitch * field->components;
}

static inline double *field_row(const Field *field, int64_t row, int component) {
    return field->memory +
           (row - field->rows.first + field->margin_rows) * field_row_stride(field) +
           component * field->pitch + field->margin_columns;
}

// The start of a row's memory, margins included.
static inline double *field_whole_row(const Field *field, int64_t row) {
    return field_row(field, row, 0) - field->margin_columns;
}

static inline State field_get(const Field *field, int64_t column, int64_t row) {
    State state = {{0}};
    for (int k = 0; k < field->components; k++) {
        state.q[k] = field_row(field, row, k)[column];
    }
    return state;
}

static inline void field_set(const Field *field, int64_t column, int64_t row, State state) {
    for (int k = 0; k < field->components; k++) {
        field_row(field, row, k)[column] = state.q[k];
    }
}

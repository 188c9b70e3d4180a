#include "core/mesh/field.h"

#include <float.h>
#include <omp.h>
#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE_BYTES = 1 << 21 };

// An odd number of cache lines, so that a column does not fall into a few cache sets.
static int64_t pitch_of(const Field *field) {
    const int64_t line = VECTOR_BYTES / field->value_bytes;
    return (divide_up(field->columns + 2 * field->halo_columns, line) | 1) * line;
}

Field field_layout(const Grid *grid, Range rows, int components, int halo) {
    Field field = {.components = components,
                   .columns = grid->cells[AXIS_X],
                   .rows = rows,
                   .halo = halo,
                   .halo_columns = MAX_LANES * (divide_up(halo, MAX_LANES) + 1),
                   .halo_rows = grid->dimensions == 2 ? halo : 0,
                   .value_bytes = sizeof(double),
                   .units = {1, 1}};
    field.pitch = pitch_of(&field);
    return field;
}

Field field_narrow_layout(Field field, Units units) {
    field.value_bytes = sizeof(float);
    field.units = units;
    field.pitch = pitch_of(&field);
    field.memory = NULL;
    return field;
}

double field_bytes(const Field *field) {
    const int64_t rows = range_length(field->rows) + 2 * field->halo_rows;
    return (double)rows * (double)field_row_bytes(field);
}

bool field_allocate(Field *field, Error *error) {
    const size_t bytes = (size_t)field_bytes(field);
    void *memory = allocate_pages(bytes, error);
    if (!memory) {
        return FAIL(error, "out of memory: cannot allocate %.0f MB for the grid",
                    field_bytes(field) / 1e6);
    }
#ifdef MADV_HUGEPAGE
    // Only a hint: a y sweep touches a new small page in every row.
    (void)madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    field->memory = memory;
    return true;
}

void field_free(Field *field) {
    free_pages(field->memory, field->memory ? (size_t)field_bytes(field) : 0);
    field->memory = NULL;
}

static void narrow_row(const Field *field, const Field *narrow, int64_t row) {
    for (int k = 0; k < field->components; k++) {
        const double *from = field_row(field, row, k), factor = 1 / unit_of(narrow->units, k);
        float *to = field_single_row(narrow, row, k);
        for (int64_t column = 0; column < field->columns; column++) {
            // A sweep would flush a subnormal number, except where it skips.
            const float value = (float)(from[column] * factor);
            to[column] = fabsf(value) < FLT_MIN ? 0 : value;
        }
    }
}

// Gives back the memory of each row once it is done with.
static void narrow_rows(const Field *field, const Field *narrow, Range rows) {
    int64_t kept = divide_up(field_whole_row(field, rows.first) - field->memory, HUGE_PAGE_BYTES) *
                   HUGE_PAGE_BYTES;
    for (int64_t row = rows.first; row < rows.end; row++) {
        narrow_row(field, narrow, row);
        for (; field->memory + kept + HUGE_PAGE_BYTES <= field_whole_row(field, row + 1);
             kept += HUGE_PAGE_BYTES) {
            (void)madvise(field->memory + kept, HUGE_PAGE_BYTES, MADV_DONTNEED); // only a hint
        }
    }
}

bool field_narrow(Field *field, Units units, Error *error) {
    Field narrow = field_narrow_layout(*field, units);
    if (!field_allocate(&narrow, error)) {
        return false;
    }
#pragma omp parallel
    narrow_rows(field, &narrow,
                range_share(field->rows, omp_get_thread_num(), omp_get_num_threads()));
    field_free(field);
    *field = narrow;
    return true;
}

void field_copy(const Field *to, const Field *from) {
    memcpy(field_whole_row(to, from->rows.first), field_whole_row(from, from->rows.first),
           range_length(from->rows) * field_row_bytes(from));
}

// Going outwards also serves an array that is shorter than the halo.
static inline void wrap_array(char *values, int64_t count, int halo, int64_t size) {
    for (int depth = 1; depth <= halo; depth++) {
        memcpy(values - depth * size, values + (count - depth) * size, size);
        memcpy(values + (count + depth - 1) * size, values + (depth - 1) * size, size);
    }
}

void field_wrap_halo(const Field *field, Axis axis) {
    if (axis == AXIS_Y) {
        wrap_array(field_whole_row(field, 0), range_length(field->rows), field->halo,
                   (int64_t)field_row_bytes(field));
        return;
    }
    for (int64_t row = field->rows.first; row < field->rows.end; row++) {
        for (int k = 0; k < field->components; k++) {
            char *values = field->memory + field_offset(field, row, k) * field->value_bytes;
            // With a constant size, each copy is one instruction.
            field_is_single(field)
                ? wrap_array(values, field->columns, field->halo, sizeof(float))
                : wrap_array(values, field->columns, field->halo, sizeof(double));
        }
    }
}

void field_read_row(const Field *field, int64_t row, int component, Range columns, double *values) {
    if (!field_is_single(field)) {
        memcpy(values, field_row(field, row, component) + columns.first,
               range_length(columns) * sizeof(double));
        return;
    }
    const float *stored = field_single_row(field, row, component) + columns.first;
    const double unit = unit_of(field->units, component);
    for (int64_t i = 0; i < range_length(columns); i++) {
        values[i] = stored[i] * unit;
    }
}

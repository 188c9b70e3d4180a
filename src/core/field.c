#include "core/field.h"

#include <string.h>
#include <sys/mman.h>

// With fewer rows than this, waking the threads costs more than it saves.
enum { PARALLEL_ROWS = 128 };

Field field_layout(const Grid *grid, Range rows, int components, int reach) {
    const int64_t margin = MAX_LANES * (divide_up(reach, MAX_LANES) + 1);
    // An odd number of cache lines, so that a column does not fall into a few cache sets.
    const int64_t cache_lines = divide_up(grid->cells[AXIS_X] + 2 * margin, MAX_LANES) | 1;
    return (Field){.components = components,
                   .columns = grid->cells[AXIS_X],
                   .rows = rows,
                   .margin_columns = margin,
                   .margin_rows = grid->dimensions == 2 ? reach : 0,
                   .pitch = cache_lines * MAX_LANES};
}

double field_bytes(const Field *field) {
    const int64_t rows = range_length(field->rows) + 2 * field->margin_rows;
    return (double)rows * (double)field_row_stride(field) * sizeof(double);
}

bool field_allocate(Field *field, Error *error) {
    const size_t bytes = (size_t)field_bytes(field);
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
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
    if (field->memory) {
        munmap(field->memory, (size_t)field_bytes(field));
        field->memory = NULL;
    }
}

void field_copy(const Field *to, const Field *from) {
#pragma omp parallel for schedule(static)
    for (int64_t row = from->rows.first; row < from->rows.end; row++) {
        memcpy(field_whole_row(to, row), field_whole_row(from, row),
               field_row_stride(from) * sizeof(double));
    }
}

static void wrap_columns(const Field *field, int reach) {
    const int64_t columns = field->columns;
#pragma omp parallel for schedule(static) if (range_length(field->rows) >= PARALLEL_ROWS)
    for (int64_t row = field->rows.first; row < field->rows.end; row++) {
        for (int k = 0; k < field->components; k++) {
            // Going outwards also serves a row that is shorter than the margin.
            double *values = field_row(field, row, k);
            for (int depth = 1; depth <= reach; depth++) {
                values[-depth] = values[columns - depth];
                values[columns + depth - 1] = values[depth - 1];
            }
        }
    }
}

static void wrap_rows(const Field *field, int reach) {
    const int64_t rows = range_length(field->rows);
    const size_t bytes = field_row_stride(field) * sizeof(double);
    for (int depth = 1; depth <= reach; depth++) {
        memcpy(field_whole_row(field, -depth), field_whole_row(field, rows - depth), bytes);
        memcpy(field_whole_row(field, rows + depth - 1), field_whole_row(field, depth - 1), bytes);
    }
}

void field_wrap_margins(const Field *field, Axis axis, int reach) {
    if (axis == AXIS_X) {
        wrap_columns(field, reach);
    } else {
        wrap_rows(field, reach);
    }
}

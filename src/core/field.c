#include "core/field.h"

#include <string.h>
#include <sys/mman.h>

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

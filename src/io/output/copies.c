#include "io/output/copies.h"

#include <string.h>

// So little that the memory of a large run is that of its solver.
static const double budget_bytes = 64 << 20;
// For less than this, waking other threads beside those of the steps costs more than it saves.
enum { SHARED_BYTES = 16 << 20 };

static double bytes_held(const Field *field) {
    return field->memory ? field_bytes(field) : 0;
}

int copies_allowed(const Solution *solution, double spare_bytes) {
    const double bytes = bytes_held(&solution->cells) + bytes_held(&solution->slopes) +
                         bytes_held(&solution->earlier) + bytes_held(&solution->tracers);
    return (int)fmax(0, fmin(fmin(budget_bytes, spare_bytes) / bytes, MAX_COPIES));
}

static bool copy_field(Field *to, const Field *from) {
    if (from->memory && !to->memory) {
        Error ignored;
        *to = *from;
        to->memory = NULL;
        if (!field_allocate(to, &ignored)) {
            return false;
        }
    }
    const Range rows = from->memory ? from->rows : (Range){0, 0};
#pragma omp parallel for schedule(static) if (bytes_held(from) > SHARED_BYTES)
    for (int64_t row = rows.first; row < rows.end; row++) {
        memcpy(field_whole_row(to, row), field_whole_row(from, row), field_row_bytes(from));
    }
    return true;
}

bool copy_fill(Copy *copy, const Solution *solution) {
    copy->step = solution->clock.step;
    copy->is_filled = copy_field(&copy->cells, &solution->cells) &&
                      copy_field(&copy->slopes, &solution->slopes) &&
                      copy_field(&copy->earlier, &solution->earlier) &&
                      copy_field(&copy->tracers, &solution->tracers);
    return copy->is_filled;
}

void copy_free(Copy *copy) {
    field_free(&copy->cells);
    field_free(&copy->slopes);
    field_free(&copy->earlier);
    field_free(&copy->tracers);
}

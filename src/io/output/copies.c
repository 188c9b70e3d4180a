#include "io/output/copies.h"

#include <stdlib.h>
#include <string.h>

// So little that the memory of a large run is that of its solver.
static const double budget_bytes = 64 << 20;

int copies_allowed(const Solution *solution, double spare_bytes) {
    double bytes = 0;
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        bytes += field_bytes(&solution->fields[id]);
    }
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
#pragma omp parallel for schedule(static) if (copy_is_parallel(from))
    for (int64_t row = rows.first; row < rows.end; row++) {
        memcpy(field_whole_row(to, row), field_whole_row(from, row), field_row_bytes(from));
    }
    return true;
}

static bool copy_cut_gas(CutGas *to, const CutCells *from) {
    Error ignored;
    if (!has_cut_cells(from)) {
        return true;
    }
    to->parted_values = from->gas.parted_values;
    to->parted = to->parted ? to->parted : allocate(to->parted_values, sizeof(double), &ignored);
    to->on_edges =
        to->on_edges ? to->on_edges : allocate(from->edges.count, sizeof(WallGas), &ignored);
    if (!to->parted || !to->on_edges) {
        return false;
    }
    memcpy(to->parted, from->gas.parted, to->parted_values * sizeof(double));
    memcpy(to->on_edges, from->gas.on_edges, from->edges.count * sizeof(WallGas));
    return true;
}

bool copy_fill(Copy *copy, const Solution *solution) {
    copy->step = solution->clock.step;
    copy->is_filled = copy_cut_gas(&copy->gas, &solution->cuts);
    for (FieldId id = 0; copy->is_filled && id < FIELD_COUNT; id++) {
        copy->is_filled = copy_field(&copy->fields[id], &solution->fields[id]);
    }
    return copy->is_filled;
}

void copy_free(Copy *copy) {
    free(copy->gas.parted);
    free(copy->gas.on_edges);
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        field_free(&copy->fields[id]);
    }
}

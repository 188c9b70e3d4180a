#include "core/geometry/shape_cache.h"

#include <stdlib.h>

enum { KEPT_ROWS = 5, MOST_KEPT_COLUMNS = 2048 };

struct KeptShape {
    bool is_known;
    int64_t cell[2];
    CellShape shape;
};

bool shape_cache_create(ShapeCache *cache, const Problem *problem, const Field *field,
                        Error *error) {
    const int64_t columns = index_min(field->columns + 2 * field->halo_columns, MOST_KEPT_COLUMNS);
    *cache = (ShapeCache){problem, field, allocate(KEPT_ROWS * columns, sizeof(KeptShape), error),
                          columns};
    return cache->kept != NULL;
}

void shape_cache_free(ShapeCache *cache) {
    free(cache->kept);
}

static CellShape work_out_shape(const ShapeCache *cache, int64_t column, int64_t row) {
    const Problem *problem = cache->problem;
    const Box held = box_widen(field_box(cache->field), problem_needs(problem).halo + 1);
    const CellShape shape = cell_shape(problem, index_wrap(column, problem->grid.cells[AXIS_X]),
                                       index_wrap(row, problem->grid.cells[AXIS_Y]));
    if (box_holds(held, (int64_t[]){column, row}) &&
        isnan(field_value(cache->field, column, row, DENSITY))) {
        return (CellShape){.is_thickened = shape.is_thickened};
    }
    return shape;
}

CellShape shape_at(const ShapeCache *cache, const int64_t cell[2]) {
    const int64_t column = cell[AXIS_X], row = cell[AXIS_Y];
    KeptShape *kept = &cache->kept[index_wrap(row, KEPT_ROWS) * cache->kept_columns +
                                   index_wrap(column, cache->kept_columns)];
    if (!kept->is_known || kept->cell[AXIS_X] != column || kept->cell[AXIS_Y] != row) {
        *kept = (KeptShape){true, {column, row}, work_out_shape(cache, column, row)};
    }
    return kept->shape;
}

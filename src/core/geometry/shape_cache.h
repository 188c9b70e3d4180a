// The shapes of cells, for a search that goes row by row. Each is asked for by its neighbours too.
#pragma once

#include "core/geometry/cell_shape.h"
#include "core/mesh/field.h"

typedef struct KeptShape KeptShape;

typedef struct {
    const Problem *problem;
    const Field *field; // shows any further solid cells
    KeptShape *kept;
    int64_t kept_columns;
} ShapeCache;

// Call shape_cache_free whatever happens.
bool shape_cache_create(ShapeCache *cache, const Problem *problem, const Field *field,
                        Error *error);
void shape_cache_free(ShapeCache *cache);
// The cell may lie across a periodic boundary.
CellShape shape_at(const ShapeCache *cache, const int64_t cell[2]);

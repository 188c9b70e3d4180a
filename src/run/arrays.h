// The solution as named arrays of doubles, row by row, for a run on one rank.
#pragma once

#include "run/run.h"

typedef enum {
    ARRAY_PRIMITIVE,
    ARRAY_TRACER,
    ARRAY_DERIVED,
    ARRAY_SOLID,
    ARRAY_FLUID_FRACTION,
    ARRAY_CENTRES
} ArrayKind;

typedef struct {
    ArrayKind kind;
    int index; // of the component, the tracer, the derived field or the axis
    Phrase name;
} Array;

typedef struct {
    Array items[MAX_COMPONENTS + MAX_TRACERS + DERIVED_COUNT + 4];
    int count;
    int field_count; // the fields come first, and then the cells' centres
} Arrays;

void arrays_list(const Problem *problem, Arrays *arrays);
// Refuses a name that is not there, and a `size` that is not that array's.
bool arrays_find(const Problem *problem, const Arrays *arrays, const char *name, size_t size,
                 const Array **array, Error *error);
// The values are those of a snapshot in double precision.
void array_read(const Run *run, const Array *array, double *values);

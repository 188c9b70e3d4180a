// The face areas and volumes that a sweep's net fluxes are weighted by.
#pragma once

#include "core/mesh/field.h"
#include "core/problem.h"

// For a cell with face areas A₋ and A₊ and mean area V: (A₊ + A₋)/2V and (A₊ - A₋)/V.
enum { AREA_MEAN, AREA_CHANGE, AREA_COMPONENTS };

// A zeroed one is planar.
typedef struct {
    // Each is one row, which runs along `axis` for the whole grid. No memory unless the areas vary.
    Field faces; // in the sweeps' precision
    Field volumes;
    Axis axis;
    double courant_factor; // how much they raise Courant numbers along it
} Areas;

double areas_bytes(const Problem *problem);
bool areas_create(Areas *areas, const Problem *problem, Error *error);
void areas_free(Areas *areas);

static inline bool areas_vary_along(const Areas *areas, Axis axis) {
    return areas->faces.memory && areas->axis == axis;
}

static inline double areas_courant_factor(const Areas *areas) {
    return areas->faces.memory ? areas->courant_factor : 1;
}

// The mean areas of the cells along an axis, or NULL where they are all 1.
static inline const double *areas_volumes(const Areas *areas, Axis axis) {
    return areas_vary_along(areas, axis) ? field_row(&areas->volumes, 0, 0) : NULL;
}

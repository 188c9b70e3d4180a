// The face areas and volumes that a sweep's net fluxes are weighted by.
#pragma once

#include "core/mesh/field.h"
#include "core/problem.h"

// For a cell with face areas A₋ and A₊ and mean area V: (A₊ + A₋)/2V and (A₊ - A₋)/V.
enum { AREA_STRETCH, AREA_WIDENING, AREA_COMPONENTS };

// A zeroed one is planar.
typedef struct {
    // Each is one row, which runs along `axis` for the whole grid. No memory unless the areas vary.
    Field areas; // in the sweeps' precision
    Field volumes;
    Axis axis;
    double stretch; // how much they raise Courant numbers along it
} Geometry;

double geometry_bytes(const Problem *problem);
bool geometry_create(Geometry *geometry, const Problem *problem, Error *error);
void geometry_free(Geometry *geometry);

static inline bool geometry_widens(const Geometry *geometry, Axis axis) {
    return geometry->areas.memory && geometry->axis == axis;
}

static inline double geometry_stretch(const Geometry *geometry) {
    return geometry->areas.memory ? geometry->stretch : 1;
}

// The mean areas of the cells along an axis, or NULL where they are all 1.
static inline const double *geometry_volumes(const Geometry *geometry, Axis axis) {
    return geometry_widens(geometry, axis) ? field_row(&geometry->volumes, 0, 0) : NULL;
}

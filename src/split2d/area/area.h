// The face areas and volumes that a sweep's net fluxes are weighted by.
#pragma once

#include "split2d/step.h"

// For a cell with face areas A₋ and A₊ and mean area V: (A₊ + A₋)/2V and (A₊ - A₋)/V.
enum { AREA_MEAN, AREA_CHANGE, AREA_COMPONENTS };

// Each field is one row, which runs along the problem's `area_axis` for the whole grid.
typedef struct {
    Field faces; // in the sweeps' precision
    Field volumes;
    double courant_factor; // how much they raise Courant numbers along that axis
} Areas;

static inline Areas *areas_of(const Physics *physics) {
    return physics->states[MODULE_area];
}

static inline RowVolumes row_volumes(const Physics *physics, int64_t row) {
    const double *volumes = areas_of(physics) ? field_row(&areas_of(physics)->volumes, 0, 0) : NULL;
    return volumes && physics->problem->area_axis == AXIS_Y ? (RowVolumes){NULL, volumes[row]}
                                                            : (RowVolumes){volumes, 1};
}

#include "split2d/area/area.h"

#include "core/initial/sampling.h"

static Field area_layout(const Problem *problem, int components) {
    const Grid line = {.dimensions = 1, .cells = {problem->grid.cells[problem->area_axis], 1}};
    return field_layout(&line, (Range){0, 1}, components, problem_needs(problem).halo);
}

double areas_bytes(const Problem *problem) {
    const Field areas = area_layout(problem, AREA_COMPONENTS + 1);
    return problem->has_area ? field_bytes(&areas) : 0;
}

static bool tabulate_areas(Areas *areas, const Problem *problem, Error *error) {
    const SchemeNeeds needs = problem_needs(problem);
    for (int64_t index = 0; index < areas->faces.columns; index++) {
        CellArea area;
        if (!cell_area(problem, index, &area, error)) {
            return false;
        }
        // A stretch above 1 would push Lax-Friedrichs viscosity past its limit, whatever the Δt.
        const double face_mean = 0.5 * (area.low + area.high);
        const double volume = needs.full_viscosity ? face_mean : area.mean;
        field_set(&areas->faces, index, 0,
                  (State){{face_mean / volume, (area.high - area.low) / volume}});
        field_set(&areas->volumes, index, 0, (State){{volume}});
        areas->courant_factor = fmax(areas->courant_factor, face_mean / volume);
    }
    if (problem->precision == PRECISION_SINGLE &&
        !field_narrow(&areas->faces, (Units){1, 1}, error)) {
        return false;
    }
    if (problem->periodic[areas->axis]) {
        field_wrap_halo(&areas->faces, AXIS_X);
    }
    return true;
}

bool areas_create(Areas *areas, const Problem *problem, Error *error) {
    *areas = (Areas){area_layout(problem, AREA_COMPONENTS), area_layout(problem, 1),
                     problem->area_axis, 1};
    return !problem->has_area ||
           (field_allocate(&areas->faces, error) && field_allocate(&areas->volumes, error) &&
            tabulate_areas(areas, problem, error));
}

void areas_free(Areas *areas) {
    field_free(&areas->faces);
    field_free(&areas->volumes);
}

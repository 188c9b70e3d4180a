#include "split2d/area/area.h"

#include "core/initial/sampling.h"
#include "split2d/module.h"

static Field area_layout(const Problem *problem, int components) {
    const Grid line = {.dimensions = 1, .cells = {problem->grid.cells[problem->area_axis], 1}};
    return field_layout(&line, (Range){0, 1}, components, problem_needs(problem).halo);
}

static bool is_on(const Problem *problem) {
    return problem->has_area;
}

static double bytes(const Problem *problem, double component_bytes) {
    const Field areas = area_layout(problem, AREA_COMPONENTS + 1);
    (void)component_bytes;
    return field_bytes(&areas);
}

static bool create(const Physics *physics, Error *error) {
    const Problem *problem = physics->problem;
    const SchemeNeeds needs = problem_needs(problem);
    Areas *areas = areas_of(physics);
    *areas = (Areas){area_layout(problem, AREA_COMPONENTS), area_layout(problem, 1), 1};
    if (!field_allocate(&areas->faces, error) || !field_allocate(&areas->volumes, error)) {
        return false;
    }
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
    if (problem->periodic[problem->area_axis]) {
        field_wrap_halo(&areas->faces, AXIS_X);
    }
    return true;
}

static void free_state(void *state) {
    Areas *areas = state;
    field_free(&areas->faces);
    field_free(&areas->volumes);
}

static void limit_step(const Physics *physics, StepLimit *limit) {
    limit->factor *= areas_of(physics)->courant_factor;
}

// Uniform gas at rest keeps its value, and sweeps in 2D can tell that it is at rest. The update of
// a positivity retry rounds even there.
static bool may_skip(const Step *step) {
    return step->problem->grid.dimensions == 2 && step->problem->equations == EQUATIONS_EULER &&
           !step->positivity_retry;
}

const Module area_module = {.is_on = is_on,
                            .state_bytes = sizeof(Areas),
                            .bytes = bytes,
                            .create = create,
                            .free = free_state,
                            .limit_step = limit_step,
                            .may_skip = may_skip};

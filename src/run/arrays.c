#include "run/arrays.h"

#include <string.h>

#include "io/output/derived.h"

static void add(Arrays *arrays, ArrayKind kind, int index, const char *prefix, const char *name) {
    arrays->items[arrays->count++] = (Array){kind, index, phrase("%s%s", prefix, name)};
}

void arrays_list(const Problem *problem, Arrays *arrays) {
    static const char *const names[] = {"density", "velocity_x", "velocity_y", "pressure"};
    const bool is_gas = problem->equations == EQUATIONS_EULER;
    arrays->count = 0;
    for (int k = 0; k < equations_components(problem->equations); k++) {
        if (k != MOMENTUM_Y || problem->grid.dimensions == 2) {
            add(arrays, ARRAY_PRIMITIVE, k, "", is_gas ? names[k] : "u");
        }
    }
    for (int tracer = 0; tracer < problem->tracer_count; tracer++) {
        add(arrays, ARRAY_TRACER, tracer, "tracer_", problem->tracer_names[tracer]);
    }
    for (int field = 0; field < DERIVED_COUNT; field++) {
        if ((is_gas || field == DERIVED_SCHLIEREN) &&
            (field != DERIVED_VORTICITY || problem->grid.dimensions == 2)) {
            add(arrays, ARRAY_DERIVED, field, "", derived_name(field));
        }
    }
    add(arrays, ARRAY_SOLID, 0, "", "solid");
    add(arrays, ARRAY_FLUID_FRACTION, 0, "", "fluid_fraction");
    arrays->field_count = arrays->count;
    for (int axis = 0; axis < problem->grid.dimensions; axis++) {
        add(arrays, ARRAY_CENTRES, axis, "", axis == AXIS_X ? "x" : "y");
    }
}

static bool refuse_name(const Arrays *arrays, const char *name, Error *error) {
    Phrase names = arrays->items[0].name;
    for (int i = 1; i < arrays->field_count; i++) {
        names = phrase("%s, %s", names.text, arrays->items[i].name.text);
    }
    return REFUSE(error, "there is no field '%.60s'; this problem has %s", name, names.text);
}

bool arrays_find(const Problem *problem, const Arrays *arrays, const char *name, size_t size,
                 const Array **array, Error *error) {
    const Grid *grid = &problem->grid;
    for (*array = arrays->items; *array < arrays->items + arrays->count; ++*array) {
        if (strcmp((*array)->name.text, name) == 0) {
            const size_t needed = (*array)->kind == ARRAY_CENTRES ? grid->cells[(*array)->index]
                                                                  : box_cells(grid_box(grid));
            return size == needed ||
                   REFUSE(error, "%s has %zu values on this grid, not %zu", name, needed, size);
        }
    }
    return refuse_name(arrays, name, error);
}

static double value_in_cell(const Run *run, const Array *array, const int64_t cell[2]) {
    const Problem *problem = &run->input.problem;
    const Solution *solution = &run->solver.solution;
    const State state = field_get(&solution->cells, cell[AXIS_X], cell[AXIS_Y]);
    const CutCell *cut;
    switch (array->kind) {
    case ARRAY_PRIMITIVE:
        return state_is_solid(state)
                   ? values_in_solids(&run->record).q[array->index]
                   : primitive_values(state, problem->equations, problem->eos).q[array->index];
    case ARRAY_TRACER:
        return field_value(&solution->tracers, cell[AXIS_X], cell[AXIS_Y], array->index);
    case ARRAY_SOLID:
        return state_is_solid(state);
    default:
        cut = cut_cell_at(&solution->cuts, cell);
        return cut ? cut->fraction : !state_is_solid(state);
    }
}

void array_read(const Run *run, const Array *array, double *values) {
    const Problem *problem = &run->input.problem;
    const Box box = grid_box(&problem->grid);
    if (array->kind == ARRAY_CENTRES) {
        for (int64_t i = 0; i < problem->grid.cells[array->index]; i++) {
            values[i] = grid_centre(&problem->grid, array->index, i);
        }
    } else if (array->kind == ARRAY_DERIVED) {
        const Derived derived = derived_prepare(problem, &run->solver.solution, array->index,
                                                values_in_solids(&run->record));
        derived_values(&derived, box, values);
    } else {
        for (int64_t row = 0; row < box.rows.end; row++) {
            for (int64_t column = 0; column < box.columns.end; column++) {
                *values++ = value_in_cell(run, array, (int64_t[]){column, row});
            }
        }
    }
}

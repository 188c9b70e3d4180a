#include "io/output/snapshot.h"

#include <stdlib.h>
#include <string.h>

#include "io/hdf5_scales.h"
#include "io/output/compression.h"
#include "io/output/derived.h"
#include "io/output/folder.h"
#include "io/output/quantities.h"
#include "io/output/wall_group.h"

typedef struct {
    const RunState *state;
    Norms *norms;
    const Problem *problem;
    Hdf5File file;
    Blocks blocks;
    Scales scales;
    Quantities quantities;
    Packers packers;
    bool has_time_axis;
    bool has_misfits; // on any rank
    void *buffer;     // for a block of all quantities, or of anything else
} Draft;

static hid_t value_type(const Draft *draft) {
    return draft->quantities.precision == PRECISION_SINGLE ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
}

static void write_axis(Draft *draft, Axis axis) {
    const Grid *grid = &draft->problem->grid;
    const char *name = axis == AXIS_X ? "x" : "y";
    const Extent shape = {1, {0}, {grid->cells[axis]}};
    const hid_t dataset = hdf5_create_dataset(&draft->file, name, H5T_NATIVE_DOUBLE, shape, NULL);
    const Blocks blocks = blocks_of((Range){0, ranks_is_first()}, grid->cells[axis]);
    double *centres = draft->buffer;
    for (int64_t index = 0; index < blocks.count; index++) {
        const Box block = block_at(&blocks, index);
        for (int64_t i = block.columns.first; i < block.columns.end; i++) {
            centres[i - block.columns.first] = grid_centre(grid, axis, i);
        }
        hdf5_write(&draft->file, dataset, H5T_NATIVE_DOUBLE, block_extent(block, 1, 0), centres);
    }
    scales_add(&draft->file, &draft->scales, dataset, name);
}

static void write_scales(Draft *draft) {
    const bool planar = draft->problem->grid.dimensions == 2;
    draft->scales = (Scales){0};
    if (planar) {
        write_axis(draft, AXIS_Y);
    }
    write_axis(draft, AXIS_X);
    if (planar && draft->problem->equations == EQUATIONS_EULER) {
        const hid_t components = hdf5_put_dataset(&draft->file, "component", H5T_NATIVE_INT,
                                                  (Extent){1, {0}, {3}}, (int[]){0, 1, 2});
        scales_add(&draft->file, &draft->scales, components, "component");
    }
}

static hid_t create_field(Draft *draft, const char *name, hid_t type, int depth) {
    const Grid *grid = &draft->problem->grid;
    const Extent shape = grid_extent(grid, depth);
    const Extent chunk = block_extent(first_chunk(grid), grid->dimensions, depth);
    const hid_t dataset = hdf5_create_dataset(&draft->file, name, type, shape,
                                              draft->state->input->output.compress ? &chunk : NULL);
    scales_attach(&draft->file, &draft->scales, dataset, shape.rank);
    return dataset;
}

static Packers *packers_of(Draft *draft) {
    return draft->state->input->output.compress ? &draft->packers : NULL;
}

static void check_fit(Draft *draft) {
    const int misfits = draft->quantities.misfits;
    if (draft->file.ok) {
        draft->has_misfits = !hdf5_require(
            &draft->file,
            !misfits || FAIL(draft->file.error,
                             "cannot write %s: a value is too %s for output.precision = single",
                             draft->file.name.path, misfits & MISFIT_LARGE ? "large" : "small"));
    }
}

// Whether the cells are what sampling the exact solution would give. Floats have been rounded.
static bool cells_are_exact(const RunState *state) {
    const Input *input = state->input;
    const Entry *initial = document_find(&input->document, "initial", "state");
    const Entry *exact = document_find(&input->document, "exact", "state");
    return state->solution.clock.step == 0 && input->problem.exact == EXACT_STATE &&
           input->problem.precision == PRECISION_DOUBLE && !input->initial_file && initial &&
           exact && strcmp(initial->value, exact->value) == 0;
}

// `exact` is NULL for the cells' own values.
static void write_quantities(Draft *draft, const char *prefix, const Exact *exact,
                             const Comparison *comparison) {
    const Equations equations = draft->problem->equations;
    const Grid *grid = &draft->problem->grid;
    Quantities *quantities = &draft->quantities;
    BlockValues blocks[MAX_QUANTITIES];
    const int count = quantity_count(equations);
    for (int quantity = 0; quantity < count; quantity++) {
        const Phrase name = phrase("%s%s", prefix, quantity_name(equations, quantity));
        const int depth = quantity_depth(grid, quantity);
        blocks[quantity] =
            (BlockValues){.grid = grid,
                          .dataset = create_field(draft, name.text, value_type(draft), depth),
                          .type = value_type(draft),
                          .depth = depth,
                          .values = quantities->values[quantity]};
    }
    for (int64_t index = 0; draft->file.ok && index < draft->blocks.count; index++) {
        quantities->block = block_at(&draft->blocks, index);
        if (exact) {
            hdf5_require(&draft->file,
                         quantities_from_exact(quantities, exact, draft->state->solution.clock.time,
                                               comparison, draft->file.error));
        } else {
            quantities_from_cells(quantities);
        }
        check_fit(draft);
        for (int quantity = 0; quantity < count; quantity++) {
            blocks[quantity].block = quantities->block;
        }
        write_block(&draft->file, packers_of(draft), blocks, count);
    }
}

static void write_exact(Draft *draft) {
    const Exact *exact = cells_are_exact(draft->state) ? NULL : draft->state->exact;
    const bool compares = exact && draft->norms && draft->file.ok;
    Comparison comparison = {0};
    if (compares) {
        hdf5_require(&draft->file,
                     comparison_start(&comparison, draft->problem, &draft->state->solution.cells,
                                      draft->file.error));
    }
    write_quantities(draft, "exact_", exact, compares ? &comparison : NULL);
    if (draft->norms && draft->file.ok) {
        *draft->norms = compares ? comparison_norms(&comparison) : (Norms){0};
    }
    comparison_free(&comparison);
}

static void write_buffer(Draft *draft, hid_t dataset, hid_t type, Box block) {
    const BlockValues values = {&draft->problem->grid, block, dataset, type, 0, draft->buffer};
    write_block(&draft->file, packers_of(draft), &values, 1);
}

static void write_component(Draft *draft, const Field *field, FieldInfo info, int k) {
    const hid_t dataset =
        create_field(draft, phrase("%s%s", info.prefix, info.names[k]).text, value_type(draft), 0);
    for (int64_t index = 0; draft->file.ok && index < draft->blocks.count; index++) {
        const Box block = block_at(&draft->blocks, index);
        quantities_from_field(field, k, block, draft->quantities.precision, draft->buffer);
        write_buffer(draft, dataset, value_type(draft), block);
    }
}

static void write_derived(Draft *draft, DerivedField field) {
    const hid_t dataset = create_field(draft, derived_name(field), value_type(draft), 0);
    const Derived derived = derived_prepare(draft->problem, &draft->state->solution, field,
                                            draft->quantities.in_solids);
    for (int64_t index = 0; draft->file.ok && index < draft->blocks.count; index++) {
        const Box block = block_at(&draft->blocks, index);
        derived_values(&derived, block, draft->buffer);
        quantities_narrow(&draft->quantities, draft->buffer, box_cells(block),
                          field == DERIVED_TEMPERATURE);
        check_fit(draft);
        write_buffer(draft, dataset, value_type(draft), block);
    }
}

// Either as `solid`, which is 1 in a solid cell, or as `fluid_fraction`.
static void write_solids(Draft *draft, bool as_fraction) {
    const hid_t type = as_fraction ? H5T_NATIVE_DOUBLE : H5T_NATIVE_UINT8;
    const hid_t dataset = create_field(draft, as_fraction ? "fluid_fraction" : "solid", type, 0);
    const Solution *solution = &draft->state->solution;
    const Field cells = solution->cells;
    for (int64_t index = 0; draft->file.ok && index < draft->blocks.count; index++) {
        const Box block = block_at(&draft->blocks, index);
        double *fraction = draft->buffer;
        uint8_t *solid = draft->buffer;
        for (int64_t row = block.rows.first; row < block.rows.end; row++) {
            CutRun cut = cut_cells_in_row(&solution->cuts, row, block.columns);
            for (int64_t column = block.columns.first; column < block.columns.end; column++) {
                const bool is_solid = isnan(field_value(&cells, column, row, DENSITY));
                if (as_fraction) {
                    const bool is_cut = cut.first != cut.end && cut.first->place[AXIS_X] == column;
                    *fraction++ = is_cut ? cut.first++->fraction : !is_solid;
                } else {
                    *solid++ = is_solid;
                }
            }
        }
        write_buffer(draft, dataset, type, block);
    }
}

// xarray orders files by a dimension's scale, which the scalar `time` cannot be.
static void write_time_axis(Hdf5File *file, double time) {
    const hid_t axis = hdf5_put_dataset(file, "t", H5T_NATIVE_DOUBLE, (Extent){1, {0}, {1}}, &time);
    scales_add(file, &(Scales){0}, axis, "t");
    hdf5_put_text(file, "coordinates", "time");
}

static void write_contents(Draft *draft) {
    const Input *input = draft->state->input;
    const Solution *solution = &draft->state->solution;
    Hdf5File *file = &draft->file;
    hdf5_put_integer(file, "step", solution->clock.step);
    hdf5_put_number(file, "gamma",
                    input->problem.equations == EQUATIONS_EULER ? input->problem.eos.gamma : 0);
    if (input->problem.equations == EQUATIONS_EULER) {
        hdf5_put_number(file, "gas_constant", input->problem.eos.gas_constant);
    }
    hdf5_put_text(file, "scheme", input->problem.scheme->name);
    if (input->title) {
        hdf5_put_text(file, "title", input->title);
    }
    hdf5_put_text(file, "input", input->resolved);
    hdf5_put_dataset(file, "time", H5T_NATIVE_DOUBLE, (Extent){0}, &solution->clock.time);
    if (draft->has_time_axis) {
        write_time_axis(file, solution->clock.time);
    }
    write_scales(draft);
    write_quantities(draft, "", NULL, NULL);
    if (input->problem.exact != EXACT_NONE) {
        write_exact(draft);
    }
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        const FieldInfo info = field_info(&input->problem, id);
        for (int k = 0; info.names && k < info.components; k++) {
            write_component(draft, &solution->fields[id], info, k);
        }
    }
    for (DerivedField field = 0; file->ok && field < DERIVED_COUNT; field++) {
        if (input->output.derived[field]) {
            write_derived(draft, field);
        }
    }
    if (solution->has_solid) {
        write_solids(draft, false);
    }
    if (has_cut_cells(&solution->cuts)) {
        write_solids(draft, true);
    }
    scales_finish(file, &draft->scales);
    if (solution->has_solid && input->problem.equations == EQUATIONS_EULER) {
        wall_group_write(file, &input->problem, solution);
    }
}

static bool write_in(Draft *draft, Precision precision, Error *error) {
    const RunState *state = draft->state;
    const int64_t most = blocks_most_cells(&draft->blocks);
    double *buffer = draft->buffer;
    draft->quantities = (Quantities){.problem = draft->problem,
                                     .cells = &state->solution.cells,
                                     .has_solid = state->solution.has_solid,
                                     .in_solids = values_in_solids(&state->record),
                                     .precision = precision,
                                     .values = {buffer, buffer + most, buffer + 4 * most}};
    hdf5_create(&draft->file, state->folder, snapshot_name(state->record.snapshot_count).text,
                error);
    write_contents(draft);
    return hdf5_close(&draft->file);
}

bool snapshot_write(const RunState *state, bool has_time_axis, Norms *norms, AtomicFile *file,
                    Precision *precision, Error *error) {
    const Input *input = state->input;
    const Field *cells = &state->solution.cells;
    Draft draft = {.state = state,
                   .has_time_axis = has_time_axis,
                   .norms = norms,
                   .problem = &input->problem,
                   .blocks = blocks_of(cells->rows, cells->columns)};
    // A density, a velocity and a pressure for each cell, or the y of as many rows.
    const int64_t values = index_max(5 * blocks_most_cells(&draft.blocks),
                                     index_min(input->problem.grid.cells[AXIS_Y], BLOCK_CELLS));
    draft.buffer = malloc(values * sizeof(double));
    bool ok = ranks_agree(draft.buffer || FAIL(error, "out of memory for a snapshot"), error) &&
              write_in(&draft, input->output.precision, error);
    // A run in single precision counts in units of its own, and so holds what a float cannot.
    if (draft.has_misfits && input->problem.precision == PRECISION_SINGLE) {
        ok = write_in(&draft, PRECISION_DOUBLE, error);
    }
    *file = draft.file.name;
    *precision = draft.quantities.precision;
    packers_free(&draft.packers);
    free(draft.buffer);
    return ok;
}

#include "io/input/initial_file.h"

#include <float.h>
#include <stdlib.h>

#include "core/exact/norms.h"
#include "core/initial/box_sampling.h"
#include "io/blocks.h"
#include "io/input/file_origin.h"

// The datasets are the quantities, then the solid; or the tracers.
enum { SOLID = MAX_QUANTITIES, DATASETS = MAX_TRACERS };

_Static_assert(SOLID < DATASETS, "there is room for either kind");

typedef struct {
    Hdf5File file;
    const Problem *problem;
    const Field *cells, *tracers; // the tracers only while they are read
    hid_t datasets[DATASETS];
    int depths[DATASETS];
    bool present[DATASETS];
    double *values[DATASETS]; // a block of each that is present
    // The cells that a snapshot has as solid, and the input as fluid.
    bool compares_solids;
    uint64_t uncovered_cells;
    double first_uncovered; // as in note_cell
} Reader;

static Phrase describe_shape(Extent shape) {
    Phrase text = {"()"};
    for (int i = 0, length = 1; i < shape.rank; i++) {
        length += snprintf(text.text + length, sizeof text.text - length, "%llu%s",
                           (unsigned long long)shape.count[i], i + 1 < shape.rank ? ", " : ")");
    }
    return text;
}

static bool holds_numbers(hid_t dataset) {
    const hid_t type = H5Dget_type(dataset);
    const H5T_class_t kind = H5Tget_class(type);
    // h5py stores booleans as an enum.
    return H5Tclose(type) >= 0 && (kind == H5T_FLOAT || kind == H5T_INTEGER || kind == H5T_ENUM);
}

static void open_dataset(Reader *reader, int index, const char *name, bool is_vector) {
    const Grid *grid = &reader->problem->grid;
    Hdf5File *file = &reader->file;
    Extent shape;
    reader->datasets[index] = hdf5_open_dataset(file, name, &shape);
    if (!file->ok) {
        return;
    }
    if (is_vector && grid->dimensions == 2) {
        reader->depths[index] = shape.count[2] == 2 ? 2 : 3;
    }
    const Extent expected = grid_extent(grid, reader->depths[index]);
    reader->present[index] =
        hdf5_require(file,
                     same_shape(shape, expected) ||
                         REFUSE(file->error, "%s: /%s has the shape %s, but this grid needs %s",
                                file->name.path, name, describe_shape(shape).text,
                                describe_shape(expected).text)) &&
        hdf5_require(
            file, holds_numbers(reader->datasets[index]) ||
                      REFUSE(file->error, "%s: /%s does not hold numbers", file->name.path, name));
}

static State state_at(const Reader *reader, int64_t cell) {
    if (reader->problem->equations != EQUATIONS_EULER) {
        return (State){{reader->values[0][cell]}};
    }
    const int depth = reader->depths[QUANTITY_VELOCITY];
    const double *velocity = &reader->values[QUANTITY_VELOCITY][depth ? cell * depth : cell];
    return state_from_gas((Gas){reader->values[0][cell], velocity[0], depth ? velocity[1] : 0,
                                reader->values[2][cell]},
                          reader->problem->eos);
}

// NaN would pass for a solid, so it is turned into another value that the checks refuse.
static void store_cell(Reader *reader, int64_t cell, int64_t column, int64_t row) {
    const bool is_solid = reader->present[SOLID] && reader->values[SOLID][cell] != 0;
    State state = state_at(reader, cell);
    state.q[0] = isnan(state.q[0]) ? INFINITY : state.q[0];
    field_set(reader->cells, column, row, is_solid ? state_solid() : state);
}

static bool store_tracers(Reader *reader, int64_t cell, int64_t column, int64_t row) {
    const Problem *problem = reader->problem;
    const bool is_solid = isnan(field_value(reader->cells, column, row, DENSITY));
    for (int tracer = 0; tracer < problem->tracer_count; tracer++) {
        const double fraction =
            is_solid || !reader->present[tracer] ? 0 : reader->values[tracer][cell];
        if (!mass_fraction_is_admissible(fraction)) {
            return REFUSE(reader->file.error, "in %s, tracer_%s is %g",
                          describe_cell(problem, column, row).text, problem->tracer_names[tracer],
                          fraction);
        }
        field_row(reader->tracers, row, tracer)[column] = fabs(fraction) < DBL_MIN ? 0 : fraction;
    }
    return true;
}

static bool store_block(Reader *reader, Box block) {
    bool ok = true;
    for (int64_t row = block.rows.first; row < block.rows.end; row++) {
        for (int64_t column = block.columns.first; ok && column < block.columns.end; column++) {
            const int64_t cell = box_index(block, column, row);
            if (reader->tracers) {
                ok = store_tracers(reader, cell, column, row);
            } else {
                store_cell(reader, cell, column, row);
            }
        }
    }
    return ok;
}

static bool count_uncovered(Reader *reader, Box block) {
    const Problem *problem = reader->problem;
    const Box box = {{block.columns, block.rows}};
    Error *error = reader->file.error;
    bool *solid = allocate(box_cells(box), sizeof *solid, error);
    const bool ok = solid != NULL;
    if (ok) {
        sample_solid(problem, box, solid);
    }
    for (int64_t i = 0, width = range_length(block.columns); ok && i < box_cells(box); i++) {
        if (reader->values[SOLID][i] != 0 && !solid[i]) {
            const int64_t cell[2] = {block.columns.first + i % width, block.rows.first + i / width};
            note_cell(problem, cell, &reader->first_uncovered);
            reader->uncovered_cells++;
        }
    }
    free(solid);
    return ok;
}

static void warn_of_uncovered(Reader *reader, Input *input) {
    const Problem *problem = reader->problem;
    ranks_sum_integers(&reader->uncovered_cells, 1);
    ranks_max(&reader->first_uncovered, 1);
    if (reader->uncovered_cells > 0) {
        WARN(&input->warnings, file_solid_differs, problem->formulas.origin[ROLE_INITIAL],
             (unsigned long long)reader->uncovered_cells,
             describe_noted_cell(problem, reader->first_uncovered).text);
    }
}

static bool read_and_close(Reader *reader) {
    Hdf5File *file = &reader->file;
    const Grid *grid = &reader->problem->grid;
    const Blocks blocks = blocks_of(ranks_rows(grid), grid->cells[AXIS_X]);
    const int64_t most = 3 * blocks_most_cells(&blocks);
    double *buffer = file->ok ? allocate(DATASETS * most, sizeof *buffer, file->error) : NULL;
    hdf5_require(file, buffer != NULL);
    for (int64_t index = 0; buffer && file->ok && index < blocks.count; index++) {
        const Box block = block_at(&blocks, index);
        for (int i = 0; i < DATASETS; i++) {
            reader->values[i] = buffer + i * most;
            if (reader->present[i]) {
                hdf5_read(file, reader->datasets[i], H5T_NATIVE_DOUBLE,
                          block_extent(block, grid->dimensions, reader->depths[i]),
                          reader->values[i]);
            }
        }
        hdf5_require(file, !file->ok || !reader->cells || store_block(reader, block));
        if (reader->compares_solids) {
            hdf5_require(file,
                         !file->ok || box_cells(block) == 0 || count_uncovered(reader, block));
        }
    }
    free(buffer);
    return hdf5_close(file) ||
           FAIL_WITHIN(file->error, "%s", reader->problem->formulas.origin[ROLE_INITIAL]);
}

bool initial_file_read(Input *input, const Field *field, Error *error) {
    const Problem *problem = &input->problem;
    Reader reader = {.problem = problem, .cells = field, .first_uncovered = -INFINITY};
    hdf5_open(&reader.file, input->initial_file, error);
    for (int quantity = 0; quantity < quantity_count(problem->equations); quantity++) {
        open_dataset(&reader, quantity, quantity_name(problem->equations, quantity),
                     quantity == QUANTITY_VELOCITY);
    }
    if (hdf5_has(&reader.file, "solid")) {
        open_dataset(&reader, SOLID, "solid", false);
    }
    if (reader.file.ok) {
        warn_of_other_origin(&reader.file, input);
        // A mask that a user has written is meant to add to the input's solid, or to replace it.
        reader.compares_solids =
            problem->has_solid && reader.present[SOLID] && is_from_a_run(&reader.file);
    }
    const bool ok = read_and_close(&reader);
    warn_of_uncovered(&reader, input);
    return ok;
}

bool initial_file_read_tracers(Input *input, const Solution *solution, Error *error) {
    const Problem *problem = &input->problem;
    if (problem->tracer_count == 0) {
        return true;
    }
    Reader reader = {.problem = problem,
                     .cells = solution ? &solution->cells : NULL,
                     .tracers = solution ? &solution->tracers : NULL};
    hdf5_open(&reader.file, input->initial_file, error);
    for (int tracer = 0; tracer < problem->tracer_count; tracer++) {
        const Phrase name = phrase("tracer_%s", problem->tracer_names[tracer]);
        if (hdf5_has(&reader.file, name.text)) {
            open_dataset(&reader, tracer, name.text, false);
        } else {
            WARN(&input->warnings, file_lacks_tracer, problem->formulas.origin[ROLE_INITIAL],
                 name.text);
        }
    }
    return read_and_close(&reader);
}

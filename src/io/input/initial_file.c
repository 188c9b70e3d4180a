#include "io/input/initial_file.h"

#include <stdlib.h>

#include "core/exact/norms.h"
#include "io/blocks.h"

// The datasets are the quantities, then the solid.
enum { SOLID = MAX_QUANTITIES, DATASETS };

typedef struct {
    Hdf5File file;
    const Problem *problem;
    hid_t datasets[DATASETS];
    int depths[DATASETS];
    bool present[DATASETS];
    double (*values)[3 * BLOCK_CELLS]; // a block of each dataset
} Reader;

static Phrase describe_shape(Extent shape) {
    Phrase phrase = {"()"};
    for (int i = 0, length = 1; i < shape.rank; i++) {
        length += snprintf(phrase.text + length, sizeof phrase.text - length, "%llu%s",
                           (unsigned long long)shape.count[i], i + 1 < shape.rank ? ", " : ")");
    }
    return phrase;
}

static bool holds_numbers(hid_t dataset) {
    const hid_t type = H5Dget_type(dataset);
    const H5T_class_t kind = H5Tget_class(type);
    // h5py stores booleans as an enum.
    return H5Tclose(type) >= 0 && (kind == H5T_FLOAT || kind == H5T_INTEGER || kind == H5T_ENUM);
}

static void open_dataset(Reader *reader, int index, const char *name) {
    const Grid *grid = &reader->problem->grid;
    Hdf5File *file = &reader->file;
    Extent shape;
    reader->datasets[index] = hdf5_open_dataset(file, name, &shape);
    if (!file->ok) {
        return;
    }
    if (index == QUANTITY_VELOCITY && grid->dimensions == 2) {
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
                          reader->problem->gamma);
}

// NaN would pass for a solid, so it is turned into another value that the checks refuse.
static void store_block(const Reader *reader, Block block, const Field *field) {
    for (int64_t row = block.rows.first; row < block.rows.end; row++) {
        for (int64_t column = block.columns.first; column < block.columns.end; column++) {
            const int64_t cell = block_index(block, column, row);
            State state = state_at(reader, cell);
            state.q[0] = isnan(state.q[0]) ? INFINITY : state.q[0];
            field_set(field, column, row, reader->values[SOLID][cell] != 0 ? state_solid() : state);
        }
    }
}

static void read_blocks(Reader *reader, const Field *field) {
    Hdf5File *file = &reader->file;
    const Blocks blocks = blocks_of(field->rows, field->columns);
    reader->values = allocate(DATASETS, sizeof *reader->values, file->error);
    hdf5_require(file, reader->values != NULL);
    for (int64_t index = 0; reader->values && file->ok && index < blocks.count; index++) {
        const Block block = block_at(&blocks, index);
        for (int i = 0; i < DATASETS; i++) {
            if (reader->present[i]) {
                hdf5_read(file, reader->datasets[i], H5T_NATIVE_DOUBLE,
                          block_extent(block, reader->problem->grid.dimensions, reader->depths[i]),
                          reader->values[i]);
            }
        }
        store_block(reader, block, field);
    }
    free(reader->values);
}

bool initial_file_read(const char *path, const Problem *problem, const Field *field, Error *error) {
    Reader reader = {.problem = problem};
    hdf5_open(&reader.file, path, error);
    for (int quantity = 0; quantity < quantity_count(problem->equations); quantity++) {
        open_dataset(&reader, quantity, quantity_name(problem->equations, quantity));
    }
    if (hdf5_has(&reader.file, "solid")) {
        open_dataset(&reader, SOLID, "solid");
    }
    if (field && reader.file.ok) {
        read_blocks(&reader, field);
    }
    return hdf5_close(&reader.file) ||
           FAIL_WITHIN(error, "%s", problem->formulas.origin[ROLE_INITIAL]);
}

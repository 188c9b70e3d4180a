#include "io/output/snapshot.h"

#include <float.h>
#include <hdf5_hl.h>
#include <stdlib.h>

#include "core/exact/norms.h"
#include "core/pieces.h"
#include "io/blocks.h"
#include "io/output/folder.h"

typedef struct {
    const Snapshot *snapshot;
    const Problem *problem;
    Hdf5File file;
    Blocks blocks;
    Block block;
    hid_t scales[3]; // in the order of a field's dimensions
    State *values;   // of the block's cells
    void *buffer;
} Writer;

static bool is_single(const Writer *writer) {
    return writer->snapshot->input->output.precision == PRECISION_SINGLE;
}

static hid_t value_type(const Writer *writer) {
    return is_single(writer) ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
}

static int depth_of(const Writer *writer, int quantity) {
    return quantity == QUANTITY_VELOCITY && writer->problem->grid.dimensions == 2 ? 3 : 0;
}

static hid_t write_axis(Writer *writer, Axis axis) {
    const Grid *grid = &writer->problem->grid;
    const char *name = axis == AXIS_X ? "x" : "y";
    const Extent shape = {1, {0}, {grid->cells[axis]}};
    const hid_t dataset = hdf5_create_dataset(&writer->file, name, H5T_NATIVE_DOUBLE, shape, NULL);
    const Blocks blocks = blocks_of((Range){0, ranks_is_first()}, grid->cells[axis]);
    double *centres = writer->buffer;
    for (int64_t index = 0; index < blocks.count; index++) {
        const Block block = block_at(&blocks, index);
        for (int64_t i = block.columns.first; i < block.columns.end; i++) {
            centres[i - block.columns.first] = grid_centre(grid, axis, i);
        }
        hdf5_write(&writer->file, dataset, H5T_NATIVE_DOUBLE, block_extent(block, 1, 0), centres);
    }
    hdf5_check(&writer->file, writer->file.ok ? H5DSset_scale(dataset, name) : 0);
    return dataset;
}

// xarray opens a file only if every dimension has a scale, so the velocity's last has one too.
static void write_scales(Writer *writer) {
    const bool planar = writer->problem->grid.dimensions == 2;
    writer->scales[planar] = write_axis(writer, AXIS_X);
    if (planar) {
        writer->scales[0] = write_axis(writer, AXIS_Y);
    }
    if (planar && writer->problem->equations == EQUATIONS_EULER) {
        writer->scales[2] = hdf5_put_dataset(&writer->file, "component", H5T_NATIVE_INT,
                                             (Extent){1, {0}, {3}}, (int[]){0, 1, 2});
        hdf5_check(&writer->file,
                   writer->file.ok ? H5DSset_scale(writer->scales[2], "component") : 0);
    }
}

static hid_t create_field(Writer *writer, const char *name, hid_t type, int depth) {
    const Grid *grid = &writer->problem->grid;
    const Extent shape = grid_extent(grid, depth);
    const Block first = {{0, index_min(writer->blocks.height, grid->cells[AXIS_Y])},
                         {0, writer->blocks.width}};
    const Extent chunk = block_extent(first, grid->dimensions, depth);
    const hid_t dataset = hdf5_create_dataset(
        &writer->file, name, type, shape, writer->snapshot->input->output.compress ? &chunk : NULL);
    for (int dimension = 0; writer->file.ok && dimension < shape.rank; dimension++) {
        hdf5_check(&writer->file, H5DSattach_scale(dataset, writer->scales[dimension], dimension));
    }
    return dataset;
}

static bool fill_exact(void *context, Evaluator *evaluator, Box piece, Error *error) {
    const Writer *writer = context;
    const Snapshot *snapshot = writer->snapshot;
    State exact[PIECE_CELLS];
    (void)error;
    exact_values(snapshot->exact, evaluator, piece, snapshot->solution->clock.time, exact);
    for (int64_t row = piece.span[AXIS_Y].first; row < piece.span[AXIS_Y].end; row++) {
        for (int64_t column = piece.span[AXIS_X].first; column < piece.span[AXIS_X].end; column++) {
            writer->values[block_index(writer->block, column, row)] =
                state_is_solid(field_get(&snapshot->solution->cells, column, row))
                    ? snapshot->in_solids
                    : exact[box_index(piece, column, row)];
        }
    }
    return true;
}

static void fill_computed(const Writer *writer) {
    const Block block = writer->block;
    for (int64_t row = block.rows.first; row < block.rows.end; row++) {
        for (int64_t column = block.columns.first; column < block.columns.end; column++) {
            const State state = field_get(&writer->snapshot->solution->cells, column, row);
            writer->values[block_index(block, column, row)] =
                state_is_solid(state)
                    ? writer->snapshot->in_solids
                    : primitive_values(state, writer->problem->equations, writer->problem->gamma);
        }
    }
}

static void write_quantity(Writer *writer, hid_t dataset, int quantity) {
    static const int first_value[MAX_QUANTITIES] = {DENSITY, MOMENTUM_X, ENERGY};
    const int depth = depth_of(writer, quantity), width = depth ? depth : 1;
    const int64_t cells = block_cells(writer->block);
    const bool single = is_single(writer);
    bool fits = true;
    for (int64_t cell = 0; cell < cells; cell++) {
        for (int k = 0; k < width; k++) {
            const double value = k == 2 ? 0 : writer->values[cell].q[first_value[quantity] + k];
            if (single) {
                fits &= !(fabs(value) > FLT_MAX);
                ((float *)writer->buffer)[cell * width + k] = (float)value;
            } else {
                ((double *)writer->buffer)[cell * width + k] = value;
            }
        }
    }
    if (writer->file.ok) {
        hdf5_require(&writer->file, fits || FAIL(writer->file.error,
                                                 "cannot write %s: a value is too large for "
                                                 "output.precision = single",
                                                 writer->file.name.path));
    }
    hdf5_write(&writer->file, dataset, value_type(writer),
               block_extent(writer->block, writer->problem->grid.dimensions, depth),
               writer->buffer);
}

static void write_quantities(Writer *writer, bool exact) {
    const Equations equations = writer->problem->equations;
    hid_t datasets[MAX_QUANTITIES];
    const int count = quantity_count(equations);
    for (int quantity = 0; quantity < count; quantity++) {
        char name[32];
        snprintf(name, sizeof name, "%s%s", exact ? "exact_" : "",
                 quantity_name(equations, quantity));
        datasets[quantity] =
            create_field(writer, name, value_type(writer), depth_of(writer, quantity));
    }
    for (int64_t index = 0; writer->file.ok && index < writer->blocks.count; index++) {
        writer->block = block_at(&writer->blocks, index);
        if (exact) {
            hdf5_require(&writer->file,
                         for_each_piece(writer->problem,
                                        (Box){{writer->block.columns, writer->block.rows}},
                                        fill_exact, writer, writer->file.error));
        } else {
            fill_computed(writer);
        }
        for (int quantity = 0; quantity < count; quantity++) {
            write_quantity(writer, datasets[quantity], quantity);
        }
    }
}

static void write_solid(Writer *writer) {
    const hid_t dataset = create_field(writer, "solid", H5T_NATIVE_UINT8, 0);
    uint8_t *solid = writer->buffer;
    for (int64_t index = 0; index < writer->blocks.count; index++) {
        const Block block = block_at(&writer->blocks, index);
        for (int64_t row = block.rows.first; row < block.rows.end; row++) {
            for (int64_t column = block.columns.first; column < block.columns.end; column++) {
                solid[block_index(block, column, row)] =
                    state_is_solid(field_get(&writer->snapshot->solution->cells, column, row));
            }
        }
        hdf5_write(&writer->file, dataset, H5T_NATIVE_UINT8,
                   block_extent(block, writer->problem->grid.dimensions, 0), solid);
    }
}

static void write_contents(Writer *writer) {
    const Input *input = writer->snapshot->input;
    const Solution *solution = writer->snapshot->solution;
    Hdf5File *file = &writer->file;
    hdf5_put_integer(file, "step", solution->clock.step);
    hdf5_put_number(file, "gamma",
                    input->problem.equations == EQUATIONS_EULER ? input->problem.gamma : 0);
    hdf5_put_text(file, "scheme", input->problem.scheme->name);
    if (input->title) {
        hdf5_put_text(file, "title", input->title);
    }
    hdf5_put_text(file, "input", input->resolved);
    hdf5_put_dataset(file, "time", H5T_NATIVE_DOUBLE, (Extent){0}, &solution->clock.time);
    write_scales(writer);
    write_quantities(writer, false);
    if (input->problem.exact != EXACT_NONE) {
        write_quantities(writer, true);
    }
    if (solution->has_solid) {
        write_solid(writer);
    }
}

bool snapshot_write(const char *folder, int64_t index, const Snapshot *snapshot, Error *error) {
    const Field *cells = &snapshot->solution->cells;
    const int64_t *counts = snapshot->input->problem.grid.cells;
    const int64_t most = index_min(BLOCK_CELLS, counts[AXIS_X] * counts[AXIS_Y]);
    Writer writer = {.snapshot = snapshot,
                     .problem = &snapshot->input->problem,
                     .blocks = blocks_of(cells->rows, cells->columns),
                     .values = allocate(most, sizeof(State), error),
                     .buffer = allocate(most, 3 * sizeof(double), error)};
    bool ok = ranks_agree(writer.values && writer.buffer, error);
    if (ok) {
        hdf5_create(&writer.file, folder, snapshot_name(index).text, error);
        write_contents(&writer);
        ok = hdf5_close(&writer.file);
    }
    free(writer.values);
    free(writer.buffer);
    return ok;
}

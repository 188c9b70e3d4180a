// Of XDMF's ways to describe a uniform grid, only an explicit structured mesh comes out right in
// all of ParaView's readers: 2DCoRectMesh lands in the YZ plane and 2DRectMesh loses cells.
#include "io/output/viewer/xdmf.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/exact/norms.h"
#include "io/blocks.h"
#include "io/output/folder.h"

// A 1D grid is a strip, tall enough to see.
static double node_y(const Grid *grid, int64_t row) {
    return grid->dimensions == 2 ? grid_face(grid, AXIS_Y, row)
                                 : 0.1 * (grid->max[AXIS_X] - grid->min[AXIS_X]) * (double)row;
}

static int64_t node_count(const Grid *grid) {
    return (grid->cells[AXIS_X] + 1) * (grid->cells[AXIS_Y] + 1);
}

static void fill_nodes(const Grid *grid, Range nodes, double *values) {
    const int64_t across = grid->cells[AXIS_X] + 1;
    for (int64_t row = nodes.first / across; row * across < nodes.end; row++) {
        const Range part = range_clip((Range){row * across, (row + 1) * across}, nodes);
        const double y = node_y(grid, row);
        for (int64_t node = part.first; node < part.end; node++) {
            *values++ = grid_face(grid, AXIS_X, node - row * across);
            *values++ = y;
        }
    }
}

bool mesh_draft(const char *folder, const Grid *grid, AtomicFile *draft, Error *error) {
    Hdf5File file;
    hdf5_create(&file, folder, mesh_name, error);
    const Range nodes = {0, node_count(grid)};
    const Blocks blocks = blocks_of(range_share(nodes, ranks_index(), ranks_count()), 2);
    double *values = file.ok ? allocate(blocks_most_cells(&blocks), sizeof *values, error) : NULL;
    hdf5_require(&file, values != NULL);
    const hid_t dataset = hdf5_create_dataset(&file, "nodes", H5T_NATIVE_DOUBLE,
                                              block_extent((Box){{{0, 2}, nodes}}, 2, 0), NULL);
    for (int64_t index = 0; values && file.ok && index < blocks.count; index++) {
        const Box block = block_at(&blocks, index);
        fill_nodes(grid, block.rows, values);
        hdf5_write(&file, dataset, H5T_NATIVE_DOUBLE, block_extent(block, 2, 0), values);
    }
    free(values);
    *draft = file.name;
    return hdf5_close(&file);
}

typedef struct {
    const char *prefix, *name, *dataset;
    bool vector;
    int bytes;
} Attribute;

static void print_attribute(FILE *out, const Grid *grid, const char *file, Attribute attribute) {
    fprintf(out,
            "        <Attribute Name=\"%s%s\" AttributeType=\"%s\" Center=\"Cell\">\n"
            "          <DataItem Dimensions=\"%" PRId64 " %" PRId64
            "%s\" NumberType=\"%s\" Precision=\"%d\" "
            "Format=\"HDF\">./%s:/%s%s</DataItem>\n"
            "        </Attribute>\n",
            attribute.prefix, attribute.name, attribute.vector ? "Vector" : "Scalar",
            grid->cells[AXIS_Y], grid->cells[AXIS_X], attribute.vector ? " 3" : "",
            attribute.bytes == 1 ? "UChar" : "Float", attribute.bytes, file, attribute.prefix,
            attribute.dataset);
}

// VisIt needs every step's grid to have the same name, and file names to start with "./".
static void print_step(FILE *out, const RunState *state, const char *file, SnapshotEntry entry) {
    const Problem *problem = &state->input->problem;
    const Grid *grid = &problem->grid;
    fprintf(out,
            "      <Grid Name=\"mesh\" GridType=\"Uniform\">\n"
            "        <Time Value=\"%.17g\"/>\n"
            "        <Topology TopologyType=\"2DSMesh\" Dimensions=\"%" PRId64 " %" PRId64 "\"/>\n"
            "        <Geometry GeometryType=\"XY\">\n"
            "          <DataItem Dimensions=\"%" PRId64 " 2\" NumberType=\"Float\" Precision=\"8\" "
            "Format=\"HDF\">./%s:/nodes</DataItem>\n"
            "        </Geometry>\n",
            entry.time, grid->cells[AXIS_Y] + 1, grid->cells[AXIS_X] + 1, node_count(grid),
            mesh_name);
    for (int exact = 0; exact <= (problem->exact != EXACT_NONE); exact++) {
        for (int quantity = 0; quantity < quantity_count(problem->equations); quantity++) {
            const char *name = quantity_name(problem->equations, quantity);
            const bool vector = quantity == QUANTITY_VELOCITY && grid->dimensions == 2;
            print_attribute(
                out, grid, file,
                (Attribute){exact ? "exact_" : "", name, name, vector, (int)entry.value_bytes});
        }
    }
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        const FieldInfo info = field_info(problem, id);
        for (int k = 0; info.names && k < info.components; k++) {
            const char *name = info.names[k];
            print_attribute(out, grid, file,
                            (Attribute){info.prefix, name, name, false, (int)entry.value_bytes});
        }
    }
    if (state->solution.has_solid) {
        // ParaView hides the cells marked under the second name.
        print_attribute(out, grid, file, (Attribute){"", "solid", "solid", false, 1});
        print_attribute(out, grid, file, (Attribute){"", "vtkGhostType", "solid", false, 1});
    }
    if (has_cut_cells(&state->solution.cuts)) {
        print_attribute(out, grid, file,
                        (Attribute){"", "fluid_fraction", "fluid_fraction", false, 8});
    }
    fputs("      </Grid>\n", out);
}

static void print_series(FILE *out, const void *context) {
    const RunState *state = context;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<Xdmf Version=\"2.0\">\n"
          "  <Domain>\n"
          "    <Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
          out);
    for (int64_t index = 0; index < state->record.snapshot_count; index++) {
        // ParaView aborts on a missing file, and users delete snapshots to save space.
        const Phrase name = snapshot_name(index);
        if (folder_has(state->folder, name.text)) {
            print_step(out, state, name.text, state->record.snapshots[index]);
        }
    }
    fputs("    </Grid>\n  </Domain>\n</Xdmf>\n", out);
}

bool series_write(const RunState *state, Error *error) {
    return write_text_file(state->folder, series_name, print_series, state, error);
}

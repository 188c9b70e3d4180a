#include "io/output/viewer/xdmf.h"

#include <inttypes.h>
#include <string.h>

#include "core/exact/norms.h"
#include "io/output/folder.h"

// One time of a series.
typedef struct {
    FILE *out;
    const Problem *problem;
    const char *file;
    SnapshotEntry entry;
    const Contents *contents;
    const MeshSizes *meshes;
} Step;

typedef struct {
    const RunState *state;
    const Series *series;
    void (*print_step)(const Step *step);
} Listing;

// A dataset, read as a table whatever its own shape.
typedef struct {
    const char *file, *dataset, *type;
    int bytes;
    int64_t rows;
    int columns;
} Item;

// VisIt needs file names to start with "./".
static void print_item(FILE *out, Item item) {
    fprintf(out,
            "<DataItem Dimensions=\"%" PRId64 "%s\" NumberType=\"%s\" Precision=\"%d\" "
            "Format=\"HDF\">./%s:/%s</DataItem>",
            item.rows, item.columns > 1 ? phrase(" %d", item.columns).text : "", item.type,
            item.bytes, item.file, item.dataset);
}

static void print_attribute(FILE *out, const char *name, Item item) {
    fprintf(out, "  <Attribute Name=\"%s\" AttributeType=\"%s\" Center=\"Cell\">", name,
            item.columns > 1 ? "Vector" : "Scalar");
    print_item(out, item);
    fputs("</Attribute>\n", out);
}

// VisIt needs every step's grid to have the same name.
static void start_grid(const Step *step, const char *name, const char *topology, int64_t cells,
                       Item connectivity, Item nodes) {
    fprintf(step->out,
            "<Grid Name=\"%s\" GridType=\"Uniform\">\n"
            "  <Time Value=\"%.17g\"/>\n"
            "  <Topology %s NumberOfElements=\"%" PRId64 "\">",
            name, step->entry.time, topology, cells);
    print_item(step->out, connectivity);
    fputs("</Topology>\n  <Geometry GeometryType=\"XY\">", step->out);
    print_item(step->out, nodes);
    fputs("</Geometry>\n", step->out);
}

static const char lines[] = "TopologyType=\"Polyline\" NodesPerElement=\"2\"";

static void start_cell_grid(const Step *step, MeshId id) {
    const Grid *grid = &step->problem->grid;
    const MeshSize size = step->meshes[id].cells;
    const int64_t cells = box_cells(grid_box(grid)),
                  rows = size.is_mixed ? size.connectivity : cells;
    start_grid(step, "mesh",
               size.is_mixed           ? "TopologyType=\"Mixed\""
               : grid->dimensions == 2 ? "TopologyType=\"Quadrilateral\""
                                       : lines,
               cells,
               (Item){mesh_name, mesh_dataset(id, "cells").text, "Int", id_bytes(size.nodes), rows,
                      (int)(size.connectivity / rows)},
               (Item){mesh_name, mesh_dataset(id, "nodes").text, "Float", 8, size.nodes, 2});
    if (size.hidden_cells >
        0) { // ParaView leaves the cells marked under this name out of its ranges
        print_attribute(step->out, "vtkGhostType",
                        (Item){mesh_name, mesh_dataset(id, "hidden").text, "UChar", 1, cells, 1});
    }
}

static void print_field(const Step *step, const char *prefix, const char *name, int bytes,
                        int columns) {
    const Phrase dataset = phrase("%s%s", prefix, name);
    print_attribute(step->out, dataset.text,
                    (Item){step->file, dataset.text, bytes == 1 ? "UChar" : "Float", bytes,
                           box_cells(grid_box(&step->problem->grid)), columns});
}

static void print_solution(const Step *step) {
    const Problem *problem = step->problem;
    const int bytes = (int)step->entry.value_bytes;
    for (int exact = 0; exact <= (problem->exact != EXACT_NONE); exact++) {
        for (int quantity = 0; quantity < quantity_count(problem->equations); quantity++) {
            const bool is_vector = quantity == QUANTITY_VELOCITY && problem->grid.dimensions == 2;
            print_field(step, exact ? "exact_" : "", quantity_name(problem->equations, quantity),
                        bytes, is_vector ? 3 : 1);
        }
    }
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        const FieldInfo info = field_info(problem, id);
        for (int k = 0; info.names && k < info.components; k++) {
            print_field(step, info.prefix, info.names[k], bytes, 1);
        }
    }
    for (DerivedField field = 0; field < DERIVED_COUNT; field++) {
        if (step->contents->derived[field]) {
            print_field(step, "", derived_name(field), bytes, 1);
        }
    }
}

static void print_cells(const Step *step) {
    const bool is_earlier = step->contents->is_earlier && step->meshes[MESH_EARLIER].cells.nodes;
    start_cell_grid(step, is_earlier ? MESH_EARLIER : MESH_CURRENT);
    print_solution(step);
    if (step->contents->has_solid) {
        print_field(step, "", "solid", 1, 1);
    }
    if (step->contents->has_fractions) {
        print_field(step, "", "fluid_fraction", 8, 1);
    }
    if (step->problem->grid.dimensions == 1) { // for the abscissa of a plot of the cells
        print_field(step, "", "x", 8, 1);
    }
    fputs("</Grid>\n", step->out);
}

static void print_wall(const Step *step) {
    const MeshId id = step->contents->is_earlier ? MESH_EARLIER : MESH_CURRENT;
    const int64_t pieces = step->contents->wall_pieces;
    if (pieces == 0 || pieces != step->meshes[id].wall_pieces) {
        return;
    }
    start_grid(step, "wall", lines, pieces,
               (Item){mesh_name, mesh_dataset(id, "wall_lines").text, "Int", 8, pieces, 2},
               (Item){mesh_name, mesh_dataset(id, "wall_nodes").text, "Float", 8,
                      step->meshes[id].wall_nodes, 2});
    const char *const names[] = {"pressure", "mach", "x", "y", "length"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        print_attribute(
            step->out, names[i],
            (Item){step->file, phrase("wall/%s", names[i]).text, "Float", 8, pieces, 1});
    }
    print_attribute(
        step->out, "normal",
        (Item){mesh_name, mesh_dataset(id, "wall_normals").text, "Float", 8, pieces, 3});
    fputs("</Grid>\n", step->out);
}

static bool fields_vary(const Series *series) {
    bool vary = false;
    for (int64_t i = 0; i < series->found_count; i++) {
        vary |= memcmp(series->found[i].derived, series->coming.derived,
                       sizeof series->coming.derived) != 0;
    }
    return vary;
}

static void print_series(FILE *out, const void *context) {
    const Listing *listing = context;
    const RunState *state = listing->state;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<Xdmf Version=\"2.0\">\n"
          "<Domain>\n"
          "<Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
          out);
    for (int64_t index = 0; index < state->record.snapshot_count; index++) {
        // ParaView aborts on a missing file, and users delete snapshots to save space.
        const Phrase name = snapshot_name(index);
        if (folder_has(state->folder, name.text)) {
            listing->print_step(
                &(Step){out, &state->input->problem, name.text, state->record.snapshots[index],
                        series_contents(listing->series, index), listing->series->meshes});
        }
    }
    fputs("</Grid>\n</Domain>\n", out);
    if (fields_vary(listing->series)) { // VisIt would otherwise offer those of the first time
        fputs("<Information Name=\"TimeVaryingMetaData\" Value=\"True\"/>\n", out);
    }
    fputs("</Xdmf>\n", out);
}

bool xdmf_write(const RunState *state, const Series *series, Error *error) {
    if (state->record.snapshot_count == 0) { // viewers cannot open an empty series
        return folder_remove(state->folder, series_name, error) &&
               folder_remove(state->folder, wall_name, error);
    }
    return write_text_file(state->folder, series_name, print_series,
                           &(Listing){state, series, print_cells}, error) &&
           (series->meshes[MESH_CURRENT].wall_pieces == 0 ||
            write_text_file(state->folder, wall_name, print_series,
                            &(Listing){state, series, print_wall}, error));
}

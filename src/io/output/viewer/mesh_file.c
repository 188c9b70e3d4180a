#include "io/output/viewer/mesh_file.h"

#include <stdlib.h>
#include <string.h>

#include "io/blocks.h"
#include "io/output/folder.h"
#include "io/output/viewer/mesh_arrays.h"
#include "io/output/viewer/wall_lines.h"

// Raise it with any change of the layout or of the cells' shapes, so that resumes write the file
// anew.
enum { MESH_VERSION = 1 };

static const Extent sizes_shape = {2, {0}, {MESH_COUNT, sizeof(MeshSizes) / sizeof(int64_t)}};

typedef struct {
    const RunState *state;
    const Grid *grid;
    Series *series;
    Hdf5File file;
    void *buffer; // for a block of doubles or of 64-bit integers
} Draft;

typedef enum { ARRAY_NODES, ARRAY_CONNECTIVITY, ARRAY_HIDDEN } Array;

static hid_t id_type(int64_t nodes) {
    return id_bytes(nodes) == 8 ? H5T_NATIVE_INT64 : H5T_NATIVE_INT32;
}

// Returns the type of the values.
static hid_t fill_block(const CellMesh *mesh, Array array, Range rows, void *buffer) {
    if (array == ARRAY_NODES) {
        mesh_fill_nodes(mesh, rows, buffer);
        return H5T_NATIVE_DOUBLE;
    }
    if (array == ARRAY_CONNECTIVITY) {
        mesh_fill_connectivity(mesh, rows, buffer);
        return H5T_NATIVE_INT64;
    }
    mesh_fill_hidden(mesh, rows, buffer);
    return H5T_NATIVE_UINT8;
}

static Extent table_extent(Range rows, int columns) {
    return (Extent){columns > 1 ? 2 : 1, {rows.first}, {range_length(rows), columns}};
}

// Each rank writes its share.
static void write_array(Draft *draft, const CellMesh *mesh, Array array, Phrase name, hid_t type,
                        int64_t rows) {
    const int columns = array == ARRAY_NODES ? 2 : 1;
    const Range all = {0, rows};
    const Blocks blocks = blocks_of(range_share(all, ranks_index(), ranks_count()), columns);
    const hid_t dataset =
        hdf5_create_dataset(&draft->file, name.text, type, table_extent(all, columns), NULL);
    for (int64_t index = 0; draft->file.ok && index < blocks.count; index++) {
        const Range part = block_at(&blocks, index).rows;
        hdf5_write(&draft->file, dataset, fill_block(mesh, array, part, draft->buffer),
                   table_extent(part, columns), draft->buffer);
    }
}

static void write_cells(Draft *draft, MeshId id, const SolidRuns *solids) {
    CellMesh mesh;
    const bool is_made = cell_mesh_create(&mesh, draft->grid, solids, &draft->state->solution.cuts,
                                          draft->file.error);
    const MeshSize size = draft->series->meshes[id].cells = mesh.size;
    if (hdf5_require(&draft->file, is_made)) {
        write_array(draft, &mesh, ARRAY_NODES, mesh_dataset(id, "nodes"), H5T_NATIVE_DOUBLE,
                    size.nodes);
        write_array(draft, &mesh, ARRAY_CONNECTIVITY, mesh_dataset(id, "cells"),
                    id_type(size.nodes), size.connectivity);
    }
    if (draft->file.ok && size.hidden_cells > 0) {
        write_array(draft, &mesh, ARRAY_HIDDEN, mesh_dataset(id, "hidden"), H5T_NATIVE_UINT8,
                    box_cells(grid_box(draft->grid)));
    }
    cell_mesh_free(&mesh);
}

static void write_lines(Draft *draft, MeshId id, WallLines *lines) {
    Hdf5File *file = &draft->file;
    if (!hdf5_require(file, wall_lines_join(lines, draft->grid, file->error))) {
        return;
    }
    const Range pieces = {0, lines->count};
    hdf5_put_dataset(file, mesh_dataset(id, "wall_nodes").text, H5T_NATIVE_DOUBLE,
                     table_extent((Range){0, lines->node_count}, 2), lines->nodes);
    hdf5_put_dataset(file, mesh_dataset(id, "wall_lines").text, H5T_NATIVE_INT64,
                     table_extent(pieces, 2), lines->ends);
    hdf5_put_dataset(file, mesh_dataset(id, "wall_normals").text, H5T_NATIVE_DOUBLE,
                     table_extent(pieces, 3), lines->normals);
    draft->series->meshes[id].wall_pieces = lines->count;
    draft->series->meshes[id].wall_nodes = lines->node_count;
}

// Of the first snapshot from an earlier version that has a wall, if there is one.
static bool open_earlier(const Draft *draft, Hdf5File *snapshot, Error *error) {
    for (int64_t i = 0; i < draft->series->found_count; i++) {
        const Contents *contents = &draft->series->found[i];
        if (contents->is_earlier && contents->wall_pieces > 0) {
            hdf5_open(snapshot, path_in(draft->state->folder, snapshot_name(i).text).text, error);
            return true;
        }
    }
    return false;
}

static bool are_the_same(const SolidRuns *a, const SolidRuns *b) {
    return a->count == b->count &&
           (a->count == 0 || memcmp(a->items, b->items, a->count * sizeof(Range)) == 0);
}

// Version 1.1 had other pieces of wall, and made some cells solid that are now cut. If its snapshot
// cannot be read, the current mesh has to do.
static void write_earlier(Draft *draft, const SolidRuns *current) {
    Hdf5File snapshot;
    Error ignored;
    SolidRuns solids = {0};
    WallLines lines = {0};
    if (!open_earlier(draft, &snapshot, &ignored)) {
        return;
    }
    const bool is_read =
        wall_lines_read(&lines, &snapshot) &&
        solid_runs_gather(&solids, draft->grid, &draft->state->solution.cells, &snapshot, &ignored);
    if (hdf5_close(&snapshot) && is_read) {
        write_lines(draft, MESH_EARLIER, &lines);
        if (!are_the_same(&solids, current)) {
            write_cells(draft, MESH_EARLIER, &solids);
        }
    }
    free(solids.items);
    wall_lines_free(&lines);
}

static void write_meshes(Draft *draft) {
    const Solution *solution = &draft->state->solution;
    Hdf5File *file = &draft->file;
    SolidRuns solids = {0};
    WallLines lines = {0};
    if (!solution->has_solid ||
        hdf5_require(
            file, solid_runs_gather(&solids, draft->grid, &solution->cells, NULL, file->error))) {
        write_cells(draft, MESH_CURRENT, &solids);
    }
    if (file->ok && draft->grid->dimensions == 2 && draft->series->coming.wall_pieces > 0 &&
        hdf5_require(file, wall_lines_gather(&lines, solution->cuts.wall, file->error))) {
        write_lines(draft, MESH_CURRENT, &lines);
        write_earlier(draft, &solids);
    }
    free(solids.items);
    wall_lines_free(&lines);
}

bool mesh_draft(const RunState *state, Series *series, AtomicFile *file, Error *error) {
    Draft draft = {state, &state->input->problem.grid, series};
    hdf5_create(&draft.file, state->folder, mesh_name, error);
    draft.buffer = draft.file.ok ? allocate(BLOCK_CELLS, sizeof(double), error) : NULL;
    if (hdf5_require(&draft.file, draft.buffer != NULL)) {
        write_meshes(&draft);
    }
    hdf5_put_integer(&draft.file, "mesh_version", MESH_VERSION);
    hdf5_put_dataset(&draft.file, "sizes", H5T_NATIVE_INT64, sizes_shape, series->meshes);
    free(draft.buffer);
    *file = draft.file.name;
    return hdf5_close(&draft.file);
}

bool mesh_recall(const char *folder, Series *series) {
    Hdf5File file;
    Error ignored;
    Extent shape;
    MeshSizes sizes[MESH_COUNT];
    int64_t version = 0;
    hdf5_open(&file, path_in(folder, mesh_name).text, &ignored);
    hdf5_get_integer(&file, "mesh_version", &version);
    const hid_t dataset = hdf5_open_dataset(&file, "sizes", &shape);
    hdf5_check(&file, version == MESH_VERSION && same_shape(shape, sizes_shape) ? 0 : -1);
    hdf5_read(&file, dataset, H5T_NATIVE_INT64, sizes_shape, sizes);
    if (!hdf5_close(&file)) {
        return false;
    }
    memcpy(series->meshes, sizes, sizeof sizes);
    return true;
}

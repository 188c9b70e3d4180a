#include "io/output/viewer/mesh_arrays.h"

#include <string.h>

// XDMF's numbers for the types of cells.
enum { POLYGON = 3, QUADRILATERAL = 5 };

static void put_point(const Grid *grid, double x, double y, double *values) {
    values[AXIS_X] = grid_coordinate(grid, AXIS_X, x);
    values[AXIS_Y] = grid->dimensions == 2 ? grid_coordinate(grid, AXIS_Y, y) : 0;
}

void mesh_fill_nodes(const CellMesh *mesh, Range ids, double *values) {
    const int64_t across = mesh->grid->cells[AXIS_X] + 1;
    for (int64_t i = 0; i < mesh->grid_nodes.count; i++) {
        const NodeStretch *stretch = &mesh->grid_nodes.items[i];
        const int64_t shift = stretch->nodes.first - stretch->first_id;
        const Range nodes = range_clip(stretch->nodes, (Range){ids.first + shift, ids.end + shift});
        for (int64_t node = nodes.first; node < nodes.end; node++, values += 2) {
            const int64_t row = node / across;
            put_point(mesh->grid, (double)(node % across), (double)row, values);
        }
    }
    for (int64_t id = index_max(ids.first, mesh->grid_node_count); id < ids.end;
         id++, values += 2) {
        const int64_t other = id - mesh->grid_node_count;
        const double *point = other < mesh->other_nodes.count ? mesh->other_nodes.items[other].point
                                                              : mesh->spare.point;
        put_point(mesh->grid, point[AXIS_X], point[AXIS_Y], values);
    }
}

// The entries of a stretch's first cell.
typedef struct {
    int64_t head[2], heads;
    int64_t own[4];
    const int64_t *corners;
} Pattern;

static void find_pattern(const CellMesh *mesh, const CellStretch *stretch, Pattern *pattern) {
    const int64_t count = corners_of(mesh, stretch),
                  spare = mesh->grid_node_count + mesh->other_nodes.count;
    *pattern = (Pattern){{stretch->kind == CELLS_POLYGON ? POLYGON : QUADRILATERAL, count},
                         entries_of(mesh, stretch) - count,
                         {spare, spare, spare, spare},
                         pattern->own};
    if (stretch->kind == CELLS_POLYGON) {
        pattern->corners = mesh->corner_ids + stretch->corners.first;
    } else if (stretch->kind == CELLS_PLAIN) {
        const int64_t lower = grid_node_id(mesh, left_node(mesh->grid, stretch->cells.first, 0)),
                      upper = grid_node_id(mesh, left_node(mesh->grid, stretch->cells.first, 1));
        memcpy(pattern->own, (int64_t[]){lower, lower + 1, upper + 1, upper}, sizeof pattern->own);
    }
}

// What a stretch's cell adds to the corners of its pattern.
static int64_t rise_of(const CellStretch *stretch, int64_t cell) {
    return stretch->kind == CELLS_HIDDEN ? (stretch->hidden_before + cell) / CELLS_AT_A_SPARE_NODE
                                         : cell;
}

// `wanted` counts from the stretch's own first entry.
static void fill_stretch(const CellMesh *mesh, const CellStretch *stretch, Range wanted,
                         int64_t *values) {
    const int64_t each = entries_of(mesh, stretch);
    Pattern pattern;
    find_pattern(mesh, stretch, &pattern);
    for (int64_t cell = wanted.first / each; cell * each < wanted.end; cell++) {
        const int64_t rise = rise_of(stretch, cell);
        const Range own = range_clip((Range){wanted.first - cell * each, wanted.end - cell * each},
                                     (Range){0, each});
        for (int64_t entry = own.first; entry < own.end; entry++) {
            *values++ = entry < pattern.heads ? pattern.head[entry]
                                              : pattern.corners[entry - pattern.heads] + rise;
        }
    }
}

void mesh_fill_connectivity(const CellMesh *mesh, Range entries, int64_t *values) {
    for (int64_t i = 0; i < mesh->cells.count; i++) {
        const CellStretch *stretch = &mesh->cells.items[i];
        const Range wanted =
            range_clip((Range){entries.first - stretch->offset, entries.end - stretch->offset},
                       (Range){0, range_length(stretch->cells) * entries_of(mesh, stretch)});
        if (range_length(wanted) > 0) {
            fill_stretch(mesh, stretch, wanted, values);
            values += range_length(wanted);
        }
    }
}

void mesh_fill_hidden(const CellMesh *mesh, Range cells, uint8_t *values) {
    for (int64_t i = 0; i < mesh->cells.count; i++) {
        const Range part = range_clip(mesh->cells.items[i].cells, cells);
        if (range_length(part) > 0) {
            memset(values + part.first - cells.first, mesh->cells.items[i].kind == CELLS_HIDDEN,
                   range_length(part));
        }
    }
}

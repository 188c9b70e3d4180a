#include "io/output/viewer/cell_mesh.h"

#include <stdlib.h>

static bool add_stretch(CellMesh *mesh, Range cells, CellKind kind, Range corners, Error *error) {
    const CellStretch stretch = {cells, kind, corners, mesh->size.connectivity,
                                 mesh->size.hidden_cells};
    mesh->size.connectivity += range_length(cells) * entries_of(mesh, &stretch);
    mesh->size.hidden_cells += kind == CELLS_HIDDEN ? range_length(cells) : 0;
    return LIST_APPEND(mesh->cells, error, stretch);
}

// From the last stretch up to a cell.
static bool add_plain_cells(CellMesh *mesh, int64_t end, Error *error) {
    const int64_t across = mesh->grid->cells[AXIS_X];
    int64_t first = mesh->cells.count ? mesh->cells.items[mesh->cells.count - 1].cells.end : 0;
    bool ok = true;
    while (ok && first < end) {
        const Range cells = {first, index_min(end, (first / across + 1) * across)};
        ok = add_stretch(mesh, cells, CELLS_PLAIN, (Range){0}, error);
        first = cells.end;
    }
    return ok;
}

static bool list_cells(CellMesh *mesh, const SolidRuns *solids, const Polygons *polygons,
                       Error *error) {
    const int64_t total = box_cells(grid_box(mesh->grid));
    bool ok = true;
    for (int64_t run = 0, next = 0; ok && (run < solids->count || next < polygons->list.count);) {
        const int64_t cell = next < polygons->list.count ? polygons->list.items[next].cell : total;
        const bool is_solid = run < solids->count && solids->items[run].first < cell;
        const Range cells = is_solid ? solids->items[run++] : (Range){cell, cell + 1};
        const Range corners = is_solid ? (Range){0} : polygons->list.items[next++].corners;
        ok = add_plain_cells(mesh, cells.first, error) &&
             add_stretch(mesh, cells, range_length(corners) ? CELLS_POLYGON : CELLS_HIDDEN, corners,
                         error);
    }
    return ok && add_plain_cells(mesh, total, error);
}

static int compare_stretches(const void *a, const void *b) {
    const int64_t first = ((const NodeStretch *)a)->nodes.first,
                  second = ((const NodeStretch *)b)->nodes.first;
    return (first > second) - (first < second);
}

static void join_grid_nodes(CellMesh *mesh) {
    NodeStretch *items = mesh->grid_nodes.items;
    int64_t kept = 0;
    if (mesh->grid_nodes.count > 0) {
        qsort(items, mesh->grid_nodes.count, sizeof *items, compare_stretches);
    }
    for (int64_t i = 0; i < mesh->grid_nodes.count; i++) {
        if (kept > 0 && items[i].nodes.first <= items[kept - 1].nodes.end) {
            items[kept - 1].nodes = range_join(items[kept - 1].nodes, items[i].nodes);
        } else {
            items[kept++] = items[i];
        }
    }
    mesh->grid_nodes.count = kept;
    for (int64_t i = 0; i < kept; i++) {
        items[i].first_id = mesh->grid_node_count;
        mesh->grid_node_count += range_length(items[i].nodes);
    }
}

// A node that no cell uses would get zeros from Cell Data to Point Data.
static bool list_grid_nodes(CellMesh *mesh, Error *error) {
    bool ok = true;
    for (int64_t i = 0; i < mesh->cells.count; i++) {
        const CellStretch *stretch = &mesh->cells.items[i];
        for (int up = 0; ok && stretch->kind == CELLS_PLAIN && up < mesh->grid->dimensions; up++) {
            const int64_t first = left_node(mesh->grid, stretch->cells.first, up);
            ok = LIST_APPEND(mesh->grid_nodes, error,
                             (NodeStretch){{first, first + range_length(stretch->cells) + 1}});
        }
    }
    join_grid_nodes(mesh);
    return ok;
}

int64_t grid_node_id(const CellMesh *mesh, int64_t node) {
    const NodeStretch *items = mesh->grid_nodes.items;
    const int64_t found = find_range(items, mesh->grid_nodes.count, sizeof *items, node);
    return found >= 0 && node < items[found].nodes.end
               ? items[found].first_id + node - items[found].nodes.first
               : -1;
}

static int64_t grid_node_at(const CellMesh *mesh, const Corner *corner) {
    const double x = corner->point[AXIS_X], y = corner->point[AXIS_Y];
    return corner->is_apart || x != floor(x) || y != floor(y)
               ? -1
               : grid_node_id(mesh, (int64_t)y * (mesh->grid->cells[AXIS_X] + 1) + (int64_t)x);
}

typedef struct {
    Corner corner;
    int64_t index;
} ListedCorner;

static int compare_corners(const void *first, const void *second) {
    const ListedCorner *a = first, *b = second;
    const int order = compare_points(a->corner.point, b->corner.point);
    return order ? order
           : a->corner.is_apart != b->corner.is_apart
               ? a->corner.is_apart - b->corner.is_apart
               : (a->index > b->index) - (a->index < b->index);
}

// Corners at one point share a node. Cut cells have the same bits for the ends of a common face.
static bool number_corners(CellMesh *mesh, const Polygons *polygons, Error *error) {
    const int64_t count = polygons->corners.count;
    ListedCorner *sorted = allocate(count, sizeof *sorted, error);
    bool ok = sorted && (mesh->corner_ids = allocate(count, sizeof *mesh->corner_ids, error));
    for (int64_t i = 0; ok && i < count; i++) {
        sorted[i] = (ListedCorner){polygons->corners.items[i], i};
    }
    if (ok) {
        qsort(sorted, count, sizeof *sorted, compare_corners);
    }
    for (int64_t i = 0, id = -1; ok && i < count; i++) {
        const Corner *corner = &sorted[i].corner;
        if (i == 0 || corner->is_apart ||
            compare_points(corner->point, sorted[i - 1].corner.point)) {
            id = grid_node_at(mesh, corner);
        }
        if (id < 0) {
            id = mesh->grid_node_count + mesh->other_nodes.count;
            ok = LIST_APPEND(mesh->other_nodes, error, *corner);
        }
        mesh->corner_ids[sorted[i].index] = id;
    }
    free(sorted);
    return ok;
}

// The centre of a cell in the middle of the longest hidden stretch is as a rule deep in a solid.
static Corner find_spare_place(const CellMesh *mesh) {
    Range longest = {0, 0};
    for (int64_t i = 0; i < mesh->cells.count; i++) {
        const CellStretch *stretch = &mesh->cells.items[i];
        if (stretch->kind == CELLS_HIDDEN && range_length(stretch->cells) > range_length(longest)) {
            longest = stretch->cells;
        }
    }
    const int64_t cell = (longest.first + longest.end) / 2, row = cell / mesh->grid->cells[AXIS_X];
    return (Corner){{(double)(cell % mesh->grid->cells[AXIS_X]) + 0.5, (double)row + 0.5}};
}

bool cell_mesh_create(CellMesh *mesh, const Grid *grid, const SolidRuns *solids,
                      const CutCells *cuts, Error *error) {
    Polygons polygons;
    bool ok = cell_polygons_find(&polygons, grid, solids, cuts, error);
    *mesh = (CellMesh){grid, {.is_mixed = polygons.list.count > 0}};
    ok = ok && list_cells(mesh, solids, &polygons, error) && list_grid_nodes(mesh, error) &&
         number_corners(mesh, &polygons, error);
    mesh->spare = find_spare_place(mesh);
    mesh->size.nodes = mesh->grid_node_count + mesh->other_nodes.count +
                       divide_up(mesh->size.hidden_cells, CELLS_AT_A_SPARE_NODE);
    cell_polygons_free(&polygons);
    return ok;
}

void cell_mesh_free(CellMesh *mesh) {
    free(mesh->cells.items);
    free(mesh->grid_nodes.items);
    free(mesh->other_nodes.items);
    free(mesh->corner_ids);
}

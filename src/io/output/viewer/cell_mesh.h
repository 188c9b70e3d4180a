// The grid as an unstructured mesh, which is flat and which ParaView's readers all differentiate.
//
// XDMF cannot pick values out of a dataset, so the mesh has a cell for each of the grid's, in the
// same order. One that is not drawn shrinks to a spare node, and so takes no part in the averages
// at the fluid's nodes. The size in memory goes with the rows and the walls, not with the cells.
#pragma once

#include "io/output/viewer/cell_polygons.h"

// Some filters take time and memory that go with the square of the number of cells at one node.
enum { CELLS_AT_A_SPARE_NODE = 16 };

typedef enum { CELLS_PLAIN, CELLS_HIDDEN, CELLS_POLYGON } CellKind;

// Neighbours of one kind in a row, or one polygon.
typedef struct {
    Range cells;
    CellKind kind;
    Range corners;         // of a polygon
    int64_t offset;        // in the connectivity
    int64_t hidden_before; // the number of such cells
} CellStretch;

// Nodes of the grid that plain cells use, numbered row by row.
typedef struct {
    Range nodes;
    int64_t first_id;
} NodeStretch;

// All that the XDMF file needs to know.
typedef struct {
    int64_t nodes, connectivity, hidden_cells;
    int64_t is_mixed; // each cell starts with its type; otherwise all are quadrilaterals or lines
} MeshSize;

typedef struct {
    const Grid *grid;
    MeshSize size;
    LIST_OF(CellStretch) cells;
    LIST_OF(NodeStretch) grid_nodes;
    int64_t grid_node_count;
    LIST_OF(Corner) other_nodes; // they follow the grid's
    int64_t *corner_ids;
    Corner spare; // the place of all the nodes after those
} CellMesh;

// Call cell_mesh_free whatever happens.
bool cell_mesh_create(CellMesh *mesh, const Grid *grid, const SolidRuns *solids,
                      const CutCells *cuts, Error *error);
void cell_mesh_free(CellMesh *mesh);

// -1 for a node of the grid that no plain cell uses.
int64_t grid_node_id(const CellMesh *mesh, int64_t node);

// The grid's node at a cell's left corner: the lower one, or with `up` the upper.
static inline int64_t left_node(const Grid *grid, int64_t cell, int up) {
    return cell + cell / grid->cells[AXIS_X] + up * (grid->cells[AXIS_X] + 1);
}

static inline int64_t corners_of(const CellMesh *mesh, const CellStretch *stretch) {
    return stretch->kind == CELLS_POLYGON ? range_length(stretch->corners)
                                          : 2 * (int64_t)mesh->grid->dimensions;
}

// In the connectivity, for one cell. In a mixed mesh its type comes first, and for a polygon then
// the number of its corners.
static inline int64_t entries_of(const CellMesh *mesh, const CellStretch *stretch) {
    return corners_of(mesh, stretch) + mesh->size.is_mixed + (stretch->kind == CELLS_POLYGON);
}

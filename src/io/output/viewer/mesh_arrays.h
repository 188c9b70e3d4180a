// Any part of the arrays that describe a mesh in XDMF.
#pragma once

#include "io/output/viewer/cell_mesh.h"

// An x and a y for each. A 1D mesh lies on y = 0.
void mesh_fill_nodes(const CellMesh *mesh, Range ids, double *values);
void mesh_fill_connectivity(const CellMesh *mesh, Range entries, int64_t *values);
// 1 for each cell that is not drawn.
void mesh_fill_hidden(const CellMesh *mesh, Range cells, uint8_t *values);

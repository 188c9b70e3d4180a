// Builds the band's mesh.
#pragma once

#include "split2d/walls/volumes.h"

// The solution's cells show the solids. Call mesh_free whatever happens. Collective.
bool mesh_create(Mesh *mesh, const Problem *problem, const Solution *solution, Error *error);
void mesh_free(Mesh *mesh);

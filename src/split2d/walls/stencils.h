// Completes the band's volumes, once they have their links.
#pragma once

#include "split2d/walls/volumes.h"

bool find_stencils(Mesh *mesh, const Problem *problem, Error *error);

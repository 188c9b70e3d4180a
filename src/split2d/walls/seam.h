// What the sweeps know of the band: which cells are cut, and where to record their fluxes.
#pragma once

#include "split2d/walls/volumes.h"

// A cell of the band, on a line of a sweep.
typedef struct {
    int64_t position;
    bool is_cut;
    int faces[2]; // on its low and its high side: the face if it is on the seam, or -1
} BandCell;

typedef struct {
    BandCell *cells[2];      // for each axis, line by line
    int64_t *line_starts[2]; // in those; there is one more for the end
} Seam;

// Call seam_free whatever happens.
bool seam_create(Seam *seam, const Mesh *mesh, const Grid *grid, Error *error);
void seam_free(Seam *seam);

// The fluid polygons of the band and its fringe, before they are merged into control volumes.
#pragma once

#include "core/solution.h"

typedef struct {
    int64_t cell[2];
    const CutCell *cut; // NULL for a whole cell
    int part;
    int distance;   // from the nearest cut cell, as for BAND_WIDTH
    unsigned walls; // of a whole cell: the sides, as bits, that lie against solid cells
    double area, size, centroid[2]; // as in a Part; the size is with its radial_weight
    int group;                      // the first polygon of its control volume
    double shift[2];                // from that polygon's cell to its own, even over a seam
} Polygon;

// An open stretch of a face, or the edge between the parts of a cell with a sharp tip.
typedef struct {
    int polygons[2]; // on its low and its high side; -1 beyond a boundary
    Axis axis;
    double middle;    // along the face
    double places[2]; // across it, within the cell of each polygon
    double length, area;
    bool is_wall; // on a boundary that is one at the start
} Contact;

typedef struct {
    LIST_OF(Polygon) polygons; // row by row
    LIST_OF(Contact) contacts;
} Polygons;

// Call polygons_free whatever happens. Collective.
bool polygons_find(Polygons *found, const Problem *problem, const Solution *solution, Error *error);
void polygons_free(Polygons *found);

// merging.c: sets each polygon's group and shift.
bool polygons_merge(const Polygons *found, Error *error);

// The outlines of the fluid cells that a viewer cannot draw as plain rectangles.
#pragma once

#include "io/output/viewer/cell_edges.h"

typedef struct {
    double point[2]; // in cells from the grid's corner
    bool is_apart;   // it shares its node with no other cell
} Corner;

typedef struct {
    int64_t cell;
    Range corners; // anticlockwise; none if the cell is not drawn
} Polygon;

typedef struct {
    LIST_OF(Polygon) list; // in the order of their cells
    LIST_OF(Corner) corners;
} Polygons;

// Call cell_polygons_free whatever happens.
bool cell_polygons_find(Polygons *polygons, const Grid *grid, const SolidRuns *solids,
                        const CutCells *cuts, Error *error);
void cell_polygons_free(Polygons *polygons);

// The polygons that hold a cell's fluid. Coordinates count cells from that cell's corner.
#pragma once

#include "core/geometry/wall_trace.h"

// A side of a polygon lies on an open part of a face, on a wall, or between the two parts of a cell
// that holds a sharp tip. The last kind is open, and runs along an axis.
enum { ON_WALL = SIDE_COUNT, BETWEEN_PARTS };

typedef struct {
    Chord chord;
    int side; // or one of those two
    int part; // of the cell across an open edge, as cut_cells_find matches them
} CellEdge;

// A part of a cell's fluid, with one gas. A thin solid or a sharp tip parts it into two.
typedef struct {
    Range edges;
    double area, centroid[2];
} Part;

enum { MAX_PARTS = SIDE_COUNT * MAX_OPENINGS, MAX_EDGES = MAX_PARTS * (1 + MAX_WALL_CHORDS) };

typedef struct {
    int part_count;  // none in a solid cell
    bool is_whole;   // it is all fluid, and any wall in it covers a whole face
    bool is_crowded; // a face has more than MAX_OPENINGS, and the rest count as solid
    Part parts[MAX_PARTS];
    CellEdge edges[MAX_EDGES];
} CellShape;

static inline bool is_on_face(const CellEdge *edge) {
    return edge->side < SIDE_COUNT;
}

// Where an open edge begins and ends along its face.
static inline double edge_first(const CellEdge *edge) {
    const Axis along = axis_across(side_axis(edge->side));
    return smaller(edge->chord.from[along], edge->chord.to[along]);
}

static inline double edge_end(const CellEdge *edge) {
    const Axis along = axis_across(side_axis(edge->side));
    return larger(edge->chord.from[along], edge->chord.to[along]);
}

// The part after the last, with no edges yet. The caller counts it if it is to stay.
static inline Part *begin_part(CellShape *shape) {
    Part *part = &shape->parts[shape->part_count];
    part->edges.first = part->edges.end = shape->part_count ? part[-1].edges.end : 0;
    return part;
}

// An edge without length is left out.
static inline void add_part_edge(CellShape *shape, Part *part, Chord chord, int side) {
    if (chord_length(&chord) > 0) {
        shape->edges[part->edges.end++] = (CellEdge){chord, side};
    }
}

// A fan of triangles from one of its own corners keeps a sliver's digits.
static inline void measure_part(const CellShape *shape, Part *part) {
    const double *a = shape->edges[part->edges.first].chord.from;
    double moments[2] = {0, 0};
    part->area = 0;
    for (int64_t i = part->edges.first; i < part->edges.end; i++) {
        const double *b = shape->edges[i].chord.from, *c = shape->edges[i].chord.to;
        const double area = 0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]));
        part->area += area;
        for (int axis = 0; axis < 2; axis++) {
            moments[axis] += area * (a[axis] + b[axis] + c[axis]) / 3;
        }
    }
    for (int axis = 0; axis < 2; axis++) {
        part->centroid[axis] = moments[axis] / part->area;
    }
}

// A bounding-box tree of an outline's edges, so that a query visits only the edges nearby.
#pragma once

#include "io/input/text/arena.h"

typedef struct {
    double at[2];
    int line; // of its file, or its place in a list
    bool starts_body;
} Vertex;

typedef struct OutlineNode OutlineNode;

// At any angle. A point is one without a size.
typedef struct {
    double centre[2];
    double direction[2]; // a unit vector
    double half[2];      // of its size along that, and across it
} Rectangle;

// Each body must end with its first vertex again. Returns the root, or NULL on failure.
const OutlineNode *outline_build_tree(const Vertex *vertices, int count, Arena *arena,
                                      Error *error);

// Whether an odd number of bodies surround a point. So a body within a body is a hole.
bool outline_holds(const OutlineNode *root, const double point[2]);
// Whether an edge meets a rectangle, or comes within rounding of it.
bool outline_meets(const OutlineNode *root, const Rectangle *rectangle);

// Each of these gives the first vertex of what it finds, or NULL.
const Vertex *outline_flat_body(const OutlineNode *root);
const Vertex *outline_hole(const OutlineNode *root);
// An edge that crosses or touches the `other`, which is not its neighbour.
const Vertex *outline_crossing(const OutlineNode *root, const Vertex **other);

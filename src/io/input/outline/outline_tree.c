#include "io/input/outline/outline_tree.h"

#include <math.h>
#include <stdlib.h>

// As a fraction of the coordinates.
static const double rounding = 2e-15;

// An edge, a chain of edges, a body, or a group of bodies.
struct OutlineNode {
    Rectangle bounds;
    const Vertex *first, *last; // NULL for a group
    const OutlineNode *halves;  // NULL for an edge
};

typedef struct {
    const Vertex *first, *last;
} Chain;

static double along(const double direction[2], const double vector[2]) {
    return direction[0] * vector[0] + direction[1] * vector[1];
}

static double across(const double direction[2], const double vector[2]) {
    return direction[0] * vector[1] - direction[1] * vector[0];
}

static double slack_of(const Rectangle *a) {
    return rounding * (fabs(a->centre[0]) + fabs(a->centre[1]) + a->half[0] + a->half[1]);
}

static bool lies_beyond(const Rectangle *a, const Rectangle *b, double slack) {
    const double offset[2] = {b->centre[0] - a->centre[0], b->centre[1] - a->centre[1]};
    const double cosine = fabs(along(a->direction, b->direction)),
                 sine = fabs(across(a->direction, b->direction));
    return fabs(along(a->direction, offset)) >
               a->half[0] + cosine * b->half[0] + sine * b->half[1] + slack ||
           fabs(across(a->direction, offset)) >
               a->half[1] + sine * b->half[0] + cosine * b->half[1] + slack;
}

static bool are_apart(const Rectangle *a, const Rectangle *b) {
    const double slack = slack_of(a) + slack_of(b);
    return lies_beyond(a, b, slack) || lies_beyond(b, a, slack);
}

static Rectangle bounds_along(const Chain *chains, int count, double cosine, double sine) {
    const double direction[2] = {cosine, sine}, *origin = chains->first->at;
    double low[2] = {0}, high[2] = {0};
    for (const Chain *chain = chains; chain < chains + count; chain++) {
        for (const Vertex *vertex = chain->first; vertex <= chain->last; vertex++) {
            const double offset[2] = {vertex->at[0] - origin[0], vertex->at[1] - origin[1]};
            const double place[2] = {along(direction, offset), across(direction, offset)};
            for (int i = 0; i < 2; i++) {
                low[i] = place[i] < low[i] ? place[i] : low[i];
                high[i] = place[i] > high[i] ? place[i] : high[i];
            }
        }
    }
    const double ahead = 0.5 * (low[0] + high[0]), aside = 0.5 * (low[1] + high[1]);
    return (Rectangle){
        {origin[0] + (cosine * ahead - sine * aside), origin[1] + (sine * ahead + cosine * aside)},
        {cosine, sine},
        {0.5 * (high[0] - low[0]), 0.5 * (high[1] - low[1])}};
}

// Aligned with the farthest vertex, so that the rectangles of long slanting edges do not overlap.
static Rectangle chain_bounds(Chain chain) {
    double farthest[2] = {0};
    for (const Vertex *vertex = chain.first; vertex <= chain.last; vertex++) {
        const double offset[2] = {vertex->at[0] - chain.first->at[0],
                                  vertex->at[1] - chain.first->at[1]};
        if (along(offset, offset) >= along(farthest, farthest)) {
            farthest[0] = offset[0];
            farthest[1] = offset[1];
        }
    }
    const double length = sqrt(along(farthest, farthest));
    return length > 0 ? bounds_along(&chain, 1, farthest[0] / length, farthest[1] / length)
                      : bounds_along(&chain, 1, 1, 0);
}

static OutlineNode *take_halves(OutlineNode **unused) {
    *unused += 2;
    return *unused - 2;
}

static OutlineNode build_chain(Chain chain, OutlineNode **unused) {
    OutlineNode node = {chain_bounds(chain), chain.first, chain.last};
    if (chain.last - chain.first > 1) {
        const Vertex *middle = chain.first + (chain.last - chain.first) / 2;
        OutlineNode *halves = take_halves(unused);
        halves[0] = build_chain((Chain){chain.first, middle}, unused);
        halves[1] = build_chain((Chain){middle, chain.last}, unused);
        node.halves = halves;
    }
    return node;
}

static int compare_along(const Chain *a, const Chain *b, int axis) {
    const double first = a->first->at[axis], second = b->first->at[axis];
    return first != second ? (first > second) - (first < second)
                           : (a->first > b->first) - (a->first < b->first);
}

static int compare_x(const void *a, const void *b) {
    return compare_along(a, b, 0);
}

static int compare_y(const void *a, const void *b) {
    return compare_along(a, b, 1);
}

static OutlineNode build_group(Chain *bodies, int count, OutlineNode **unused) {
    if (count == 1) {
        return build_chain(*bodies, unused);
    }
    const Rectangle bounds = bounds_along(bodies, count, 1, 0);
    qsort(bodies, count, sizeof *bodies, bounds.half[0] > bounds.half[1] ? compare_x : compare_y);
    OutlineNode *halves = take_halves(unused);
    halves[0] = build_group(bodies, count / 2, unused);
    halves[1] = build_group(bodies + count / 2, count - count / 2, unused);
    return (OutlineNode){bounds, .halves = halves};
}

const OutlineNode *outline_build_tree(const Vertex *vertices, int count, Arena *arena,
                                      Error *error) {
    Chain *bodies = arena_allocate(arena, count, sizeof *bodies, error);
    OutlineNode *root = arena_allocate(arena, count, 2 * sizeof *root, error);
    if (!bodies || !root) {
        return NULL;
    }
    int body_count = 1;
    bodies[0] = (Chain){vertices, vertices};
    for (const Vertex *vertex = vertices + 1; vertex < vertices + count; vertex++) {
        if (vertex->starts_body) {
            bodies[body_count++].first = vertex;
        }
        bodies[body_count - 1].last = vertex;
    }
    OutlineNode *unused = root + 1;
    *root = build_group(bodies, body_count, &unused);
    return root;
}

// The ray runs along x. A point on the line gets the same answer whichever way the line goes.
static bool line_cuts_ray(const double from[2], const double to[2], const double point[2]) {
    const double *low = from[1] < to[1] ? from : to, *high = from[1] < to[1] ? to : from;
    return low[1] <= point[1] && point[1] < high[1] &&
           (high[0] - low[0]) * (point[1] - low[1]) > (point[0] - low[0]) * (high[1] - low[1]);
}

// For a point outside its bounds, a chain counts as its chord would.
static bool has_odd_crossings(const OutlineNode *node, const Rectangle *point) {
    if (node->halves &&
        !lies_beyond(&node->bounds, point, slack_of(&node->bounds) + slack_of(point))) {
        return has_odd_crossings(&node->halves[0], point) !=
               has_odd_crossings(&node->halves[1], point);
    }
    return node->first && line_cuts_ray(node->first->at, node->last->at, point->centre);
}

bool outline_holds(const OutlineNode *root, const double point[2]) {
    return has_odd_crossings(root, &(Rectangle){{point[0], point[1]}, {1, 0}});
}

bool outline_meets(const OutlineNode *root, const Rectangle *rectangle) {
    return !are_apart(&root->bounds, rectangle) &&
           (!root->halves || outline_meets(&root->halves[0], rectangle) ||
            outline_meets(&root->halves[1], rectangle));
}

const Vertex *outline_flat_body(const OutlineNode *root) {
    if (root->first) {
        return root->bounds.half[1] <= slack_of(&root->bounds) ? root->first : NULL;
    }
    const Vertex *found = outline_flat_body(&root->halves[0]);
    return found ? found : outline_flat_body(&root->halves[1]);
}

static const Vertex *find_hole(const OutlineNode *root, const OutlineNode *node) {
    if (node->first) {
        const double *point = node->first->at;
        return outline_holds(root, point) != outline_holds(node, point) ? node->first : NULL;
    }
    const Vertex *found = find_hole(root, &node->halves[0]);
    return found ? found : find_hole(root, &node->halves[1]);
}

const Vertex *outline_hole(const OutlineNode *root) {
    return find_hole(root, root);
}

// `body` is NULL unless both edges are its own. `a` comes first in it.
static bool are_neighbours(const OutlineNode *a, const OutlineNode *b, const OutlineNode *body) {
    return body && (a->last == b->first || (a->first == body->first && b->last == body->last));
}

static const Vertex *crossing_between(const OutlineNode *a, const OutlineNode *b,
                                      const OutlineNode *body, const Vertex **other) {
    if (are_apart(&a->bounds, &b->bounds)) {
        return NULL;
    }
    if (!a->halves && !b->halves) {
        *other = b->first;
        return are_neighbours(a, b, body) ? NULL : a->first;
    }
    const bool splits_a = !b->halves || (a->halves && a->bounds.half[0] * a->bounds.half[1] >=
                                                          b->bounds.half[0] * b->bounds.half[1]);
    const Vertex *found = NULL;
    for (int i = 0; !found && i < 2; i++) {
        found = splits_a ? crossing_between(&a->halves[i], b, body, other)
                         : crossing_between(a, &b->halves[i], body, other);
    }
    return found;
}

static const Vertex *crossing_within(const OutlineNode *node, const OutlineNode *body,
                                     const Vertex **other) {
    if (!node->halves) {
        return NULL;
    }
    body = !body && node->first ? node : body;
    const Vertex *found = crossing_within(&node->halves[0], body, other);
    found = found ? found : crossing_within(&node->halves[1], body, other);
    return found ? found : crossing_between(&node->halves[0], &node->halves[1], body, other);
}

const Vertex *outline_crossing(const OutlineNode *root, const Vertex **other) {
    return crossing_within(root, NULL, other);
}

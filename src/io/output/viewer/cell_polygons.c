#include "io/output/viewer/cell_polygons.h"

#include <stdlib.h>

// A viewer differentiates values that it has averaged to the nodes. Across a cut cell θ cells thick
// that gives (1 + θ)/4θ times the true slope. Below this thickness, no slope is the smaller error.
static const double least_thickness = 1.0 / 7;

// The edges that are left of one cell's.
typedef struct {
    OwnedEdge *items;
    int64_t count;
} Pile;

static OwnedEdge take(Pile *pile, int64_t index) {
    const OwnedEdge edge = pile->items[index];
    pile->items[index] = pile->items[--pile->count];
    return edge;
}

static bool are_opposite(const Chord *a, const Chord *b) {
    return compare_points(a->from, b->to) == 0 && compare_points(a->to, b->from) == 0;
}

// Those lie between the parts that have been joined. An edge of no length is its own opposite.
static void drop_opposite_edges(Pile *pile) {
    for (int64_t a = pile->count - 1; a >= 0; a--) {
        for (int64_t b = a; b < pile->count; b++) {
            if (are_opposite(&pile->items[a].chord, &pile->items[b].chord)) {
                take(pile, b);
                if (b != a) {
                    take(pile, a);
                }
                break;
            }
        }
    }
}

static double squared_distance(const double a[2], const double b[2]) {
    return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]);
}

// The edge that goes on from a point, or -1 if the outline's own start is nearer than any.
static int64_t find_next(const Pile *pile, const double point[2], const double start[2]) {
    double least = squared_distance(point, start);
    int64_t next = -1;
    for (int64_t i = 0; i < pile->count; i++) {
        const double distance = squared_distance(point, pile->items[i].chord.from);
        next = distance < least ? i : next;
        least = smaller(distance, least);
    }
    return next;
}

// From the leftmost point, so a solid that meets none of the cell's faces is left out.
static bool follow_outline(Polygons *polygons, Pile *pile, Error *error) {
    int64_t next = 0;
    for (int64_t i = 1; i < pile->count; i++) {
        next =
            compare_points(pile->items[i].chord.from, pile->items[next].chord.from) < 0 ? i : next;
    }
    const Chord first = pile->items[next].chord;
    bool ok = true;
    while (ok && next >= 0) {
        const OwnedEdge edge = take(pile, next);
        ok = LIST_APPEND(polygons->corners, error,
                         (Corner){{edge.chord.from[0], edge.chord.from[1]}, edge.starts_apart});
        next = find_next(pile, edge.chord.to, first.from);
    }
    return ok;
}

// Of the triangles from one corner to every edge, without their signs.
static double fan_area(const Corner *corners, int64_t count, int64_t apex) {
    const double *a = corners[apex].point;
    double area = 0;
    for (int64_t i = 0; i < count; i++) {
        const double *b = corners[i].point, *c = corners[(i + 1) % count].point;
        area += 0.5 * fabs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]));
    }
    return area;
}

static void reverse(Corner *corners, int64_t count) {
    for (int64_t i = 0; i < count / 2; i++) {
        const Corner kept = corners[i];
        corners[i] = corners[count - 1 - i];
        corners[count - 1 - i] = kept;
    }
}

// Viewers draw and integrate a polygon as the fan from its first corner. If it is concave, that is
// right only from a corner that sees all the others, whose fan is the smallest. Returns its area.
static double start_at_best_corner(Corner *corners, int64_t count) {
    int64_t best = 0;
    double least = INFINITY;
    for (int64_t apex = 0; apex < count; apex++) {
        const double area = fan_area(corners, count, apex);
        best = area < least ? apex : best;
        least = smaller(area, least);
    }
    reverse(corners, best);
    reverse(corners + best, count - best);
    reverse(corners, count);
    return least;
}

// Along x or y, whichever is more.
static double width_of(const Corner *corners, int64_t count) {
    double width = 0;
    for (int64_t a = 0; a < count; a++) {
        for (int64_t b = 0; b < a; b++) {
            width = larger(width, larger(fabs(corners[a].point[0] - corners[b].point[0]),
                                         fabs(corners[a].point[1] - corners[b].point[1])));
        }
    }
    return width;
}

static bool add_polygon(Polygons *polygons, Pile pile, Error *error) {
    const int64_t cell = pile.items->owner, first = polygons->corners.count;
    drop_opposite_edges(&pile);
    if (pile.count > 0 && !follow_outline(polygons, &pile, error)) {
        return false;
    }
    const int64_t count = polygons->corners.count - first;
    if (count < 3) {
        polygons->corners.count = first;
    } else {
        Corner *corners = polygons->corners.items + first;
        const bool is_sliver =
            start_at_best_corner(corners, count) < least_thickness * width_of(corners, count);
        for (int64_t i = 0; i < count; i++) {
            corners[i].is_apart |= is_sliver;
        }
    }
    return LIST_APPEND(polygons->list, error, (Polygon){cell, {first, polygons->corners.count}});
}

bool cell_polygons_find(Polygons *polygons, const Grid *grid, const SolidRuns *solids,
                        const CutCells *cuts, Error *error) {
    OwnedEdges edges = {0};
    *polygons = (Polygons){0};
    bool ok = cell_edges_list(&edges, grid, solids, cuts, error);
    for (int64_t first = 0, end = 0; ok && first < edges.count; first = end) {
        while (end < edges.count && edges.items[end].owner == edges.items[first].owner) {
            end++;
        }
        ok = add_polygon(polygons, (Pile){edges.items + first, end - first}, error);
    }
    free(edges.items);
    return ok;
}

void cell_polygons_free(Polygons *polygons) {
    free(polygons->list.items);
    free(polygons->corners.items);
}

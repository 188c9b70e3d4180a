// From points as they were written to closed, valid polygons.
#include "io/input/outline/outline.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "io/printing.h"

// As fractions of a body's size. Rounding separates a point from its repetition, and flattens the
// end of a sharp trailing edge into a tail of no thickness.
static const double same_point = 1e-9, longest_tail = 0.01;
// A body of fewer points may have edges of any lengths without being suspect.
enum { CURVE_POINTS = 10 };

// A body, as its points are added.
typedef struct {
    Vertex *first, *end;
    double tolerance, tail_left;
} Loop;

typedef struct {
    char text[400];
} Place;

static Place place_of(const Outline *outline, const Vertex *vertex) {
    Place place;
    snprintf(place.text, sizeof place.text, "%.360s:%s%d", outline->name,
             outline->is_list ? " point " : "", vertex->line);
    return place;
}

static double distance(const Vertex *a, const Vertex *b) {
    const double x = a->at[0] - b->at[0], y = a->at[1] - b->at[1];
    return sqrt(x * x + y * y);
}

static double size_of(const Vertex *first, const Vertex *end) {
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (const Vertex *vertex = first; vertex < end; vertex++) {
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = fmin(low[axis], vertex->at[axis]);
            high[axis] = fmax(high[axis], vertex->at[axis]);
        }
    }
    return fmax(high[0] - low[0], high[1] - low[1]);
}

static bool coincide(const Loop *loop, const Vertex *a, const Vertex *b) {
    return distance(a, b) <= loop->tolerance;
}

// Whether the outline goes out to `tip` and straight back, and that tail may be cut off.
static bool cuts_tail(Loop *loop, const Vertex *before, const Vertex *tip, const Vertex *after) {
    if (!coincide(loop, before, after) || distance(before, tip) > loop->tail_left) {
        return false;
    }
    loop->tail_left -= distance(before, tip);
    return true;
}

static void add_vertex(Loop *loop, Vertex vertex) {
    const ptrdiff_t count = loop->end - loop->first;
    if (count >= 1 && coincide(loop, loop->end - 1, &vertex)) {
        return;
    }
    if (count >= 2 && cuts_tail(loop, loop->end - 2, loop->end - 1, &vertex)) {
        loop->end--;
    } else {
        *loop->end++ = vertex;
    }
}

// The same cleaning, where the end meets the start.
static void join_ends(Loop *loop) {
    while (loop->end - loop->first >= 3) {
        if (coincide(loop, loop->end - 1, loop->first) ||
            cuts_tail(loop, loop->end - 2, loop->end - 1, loop->first)) {
            loop->end--;
        } else if (cuts_tail(loop, loop->end - 1, loop->first, loop->first + 1)) {
            loop->first++;
        } else {
            return;
        }
    }
}

// A curve that was cut short, or a point that has lost its decimal mark. A flat base is no fault.
static void warn_of_long_edges(const Outline *outline, const Vertex *first, const Vertex *last,
                               Warnings *warnings) {
    const double gap = distance(first, last);
    double longest = 0, perimeter = gap;
    for (const Vertex *vertex = first; vertex < last; vertex++) {
        longest = fmax(longest, distance(vertex, vertex + 1));
        perimeter += distance(vertex, vertex + 1);
    }
    if (gap > 4 * longest && gap > 0.05 * perimeter &&
        fmin(fabs(first->at[0] - last->at[0]), fabs(first->at[1] - last->at[1])) > 1e-6 * gap) {
        WARN(warnings, open_outline, place_of(outline, last).text);
    }
    for (const Vertex *vertex = first; vertex <= last; vertex++) {
        if (distance(vertex > first ? vertex - 1 : last, vertex) +
                distance(vertex, vertex < last ? vertex + 1 : first) >
            0.9 * perimeter) {
            WARN(warnings, stray_outline_point, place_of(outline, vertex).text);
        }
    }
}

// Returns the number of vertices that it has put in `closed`.
static int close_body(const Vertex *first, const Vertex *end, Vertex *closed) {
    const double size = size_of(first, end);
    Loop loop = {closed, closed, same_point * size, longest_tail * size};
    for (const Vertex *vertex = first; vertex < end; vertex++) {
        add_vertex(&loop, (Vertex){{vertex->at[0], vertex->at[1]}, vertex->line});
    }
    join_ends(&loop);
    const int count = (int)(loop.end - loop.first);
    memmove(closed, loop.first, count * sizeof *closed);
    closed[count] = closed[0];
    closed[0].starts_body = true;
    return count + 1;
}

static bool close_bodies(Outline *outline, Arena *arena, Warnings *warnings, Error *error) {
    Vertex *closed = arena_allocate(arena, outline->count, 2 * sizeof *closed, error);
    if (!closed) {
        return false;
    }
    int count = 0;
    for (int first = 0, end; first < outline->count; first = end) {
        end = outline_body_end(outline, first);
        const Vertex *body = outline->vertices + first;
        const int added = close_body(body, body + (end - first), closed + count);
        if (added <= 3) {
            return REFUSE(
                error, "%s: the body that starts here has fewer than three different points%s",
                place_of(outline, body).text, outline->is_list ? "" : "; a blank line ends a body");
        }
        if (!outline->is_list && added > CURVE_POINTS) {
            warn_of_long_edges(outline, body, outline->vertices + end - 1, warnings);
        }
        count += added;
    }
    outline->vertices = closed;
    outline->count = count;
    return true;
}

static bool refuse_crossing(const Outline *outline, const Vertex *a, const Vertex *b,
                            Error *error) {
    const Vertex *earlier = a < b ? a : b, *later = a < b ? b : a;
    const char *unit = outline->is_list ? "point" : "line";
    return REFUSE(error,
                  "%s: the outline crosses or touches itself: the edge from %s %d to %d meets the "
                  "one from %s %d to %d. Give the points in order round each body, with %s between "
                  "bodies",
                  place_of(outline, later).text, unit, later->line, later[1].line, unit,
                  earlier->line, earlier[1].line, outline->is_list ? "|" : "a blank line");
}

bool outline_finish(Outline *outline, Arena *arena, Warnings *warnings, Error *error) {
    if (!close_bodies(outline, arena, warnings, error)) {
        return false;
    }
    outline->root = outline_build_tree(outline->vertices, outline->count, arena, error);
    if (!outline->root) {
        return false;
    }
    const Vertex *flat = outline_flat_body(outline->root), *other = NULL;
    if (flat) {
        return REFUSE(error, "%s: the body that starts here has no area: its points lie on a line",
                      place_of(outline, flat).text);
    }
    const Vertex *crossing = outline_crossing(outline->root, &other);
    if (crossing) {
        return refuse_crossing(outline, crossing, other, error);
    }
    const Vertex *hole = outline_hole(outline->root);
    if (hole) {
        WARN(warnings, hollow_outline, place_of(outline, hole).text);
    }
    return true;
}

const char *outline_list(const Outline *outline, Arena *arena, Error *error) {
    char *list = arena_allocate(arena, outline->count, 2 * sizeof(Number), error), *next = list;
    for (int first = 0, end; list && first < outline->count; first = end) {
        end = outline_body_end(outline, first);
        for (int i = first; i < end - 1; i++) {
            next = stpcpy(next, i > first ? ", " : i > 0 ? " | " : "");
            next = stpcpy(stpcpy(next, number_text(outline->vertices[i].at[0]).text), " ");
            next = stpcpy(next, number_text(outline->vertices[i].at[1]).text);
        }
    }
    return list;
}

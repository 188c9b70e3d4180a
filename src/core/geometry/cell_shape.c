#include "core/geometry/cell_shape.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_EDGES = SIDE_COUNT * MAX_OPENINGS };
// A crack of more cells is no mere tip of a groove, wherever it ends.
enum { MOST_DEAD_END_CELLS = 128 };

// In cells.
static const double inset = 1e-5, least_loss = 1e-6;
// How far a wall that touches a face may fall away within the cell: that of a radius of two cells.
static const double grazing_depth = 0.25;
// Gas whose centroid is nearer to an axis is squeezed too fast for the full time step.
static const double least_radius = 0.25;

// An opening, on the way anticlockwise round the cell.
typedef struct {
    Side side;
    double first, end; // as in Openings
    Chord line;
    int arc; // edges that meet at corners share one
} Edge;

typedef struct {
    const Problem *problem;
    double corner[2];
    int count;
    Edge edges[MAX_EDGES];
} Perimeter;

bool cells_are_uncut(const Problem *problem, Box cells, double margin) {
    double low[2], high[2];
    for (int axis = 0; axis < 2; axis++) {
        low[axis] = (double)cells.span[axis].first - margin - inset;
        high[axis] = (double)cells.span[axis].end + margin + inset;
    }
    return solid_is_uniform(problem, low, high);
}

static bool meet(const Edge *before, const Edge *after) {
    return before->line.to[0] == after->line.from[0] && before->line.to[1] == after->line.from[1];
}

// Whether the way round a cell runs along a face towards higher coordinates.
static bool rises_on(Side side) {
    return side == SIDE_BOTTOM || side == SIDE_RIGHT;
}

Chord face_chord(Side side, double first, double end) {
    const Axis axis = side_axis(side), along = axis_across(axis);
    Chord chord;
    chord.from[axis] = chord.to[axis] = side == side_high(axis);
    chord.from[along] = rises_on(side) ? first : end;
    chord.to[along] = rises_on(side) ? end : first;
    return chord;
}

static void add_side(Perimeter *perimeter, Side side, const Openings *openings) {
    for (int i = 0; i < openings->count; i++) {
        const int index = rises_on(side) ? i : openings->count - 1 - i;
        Edge *edge = &perimeter->edges[perimeter->count];
        *edge = (Edge){side, openings->first[index], openings->end[index]};
        edge->line = face_chord(side, edge->first, edge->end);
        edge->arc = perimeter->count > 0 && meet(edge - 1, edge) ? edge[-1].arc : perimeter->count;
        perimeter->count++;
    }
}

static void trace_perimeter(Perimeter *perimeter, const Openings faces[SIDE_COUNT]) {
    const Side order[] = {SIDE_BOTTOM, SIDE_RIGHT, SIDE_TOP, SIDE_LEFT};
    for (int i = 0; i < SIDE_COUNT; i++) {
        add_side(perimeter, order[i], &faces[order[i]]);
    }
    Edge *edges = perimeter->edges;
    if (perimeter->count > 0 && meet(&edges[perimeter->count - 1], edges)) {
        const int last = edges[perimeter->count - 1].arc;
        for (int i = 0; i < perimeter->count; i++) {
            edges[i].arc = edges[i].arc == last ? 0 : edges[i].arc;
        }
    }
}

static bool see_each_other(const Perimeter *perimeter, const Edge *a, const Edge *b) {
    Segment segment = {perimeter->problem};
    for (int axis = 0; axis < 2; axis++) {
        const double start = 0.5 * (a->line.from[axis] + a->line.to[axis]);
        segment.start[axis] = perimeter->corner[axis] + start;
        segment.step[axis] = 0.5 * (b->line.from[axis] + b->line.to[axis]) - start;
    }
    return segment_is_open(&segment);
}

// The arcs, as bits, that the fluid joins to one of them.
static unsigned joined_arcs(const Perimeter *perimeter, int arc) {
    const Edge *edges = perimeter->edges, *end = edges + perimeter->count;
    unsigned arcs = 1U << arc;
    for (const Edge *a = edges; a < end; a++) {
        for (const Edge *b = edges; a->arc == arc && b < end; b++) {
            if (!(arcs >> b->arc & 1) && see_each_other(perimeter, a, b)) {
                arcs |= 1U << b->arc;
            }
        }
    }
    return arcs;
}

static void keep_opening(Openings *openings, const Edge *edge) {
    int place = openings->count++;
    for (; place > 0 && openings->first[place - 1] > edge->first; place--) {
        openings->first[place] = openings->first[place - 1];
        openings->end[place] = openings->end[place - 1];
    }
    openings->first[place] = edge->first;
    openings->end[place] = edge->end;
}

// A fan of triangles from one of its own corners keeps a sliver's digits.
static CellShape polygon_of(const Perimeter *perimeter, unsigned arcs) {
    CellShape shape = {0};
    const double *points[2 * MAX_EDGES];
    int count = 0;
    for (const Edge *edge = perimeter->edges; edge < perimeter->edges + perimeter->count; edge++) {
        if (arcs >> edge->arc & 1) {
            keep_opening(&shape.faces[edge->side], edge);
            points[count++] = edge->line.from;
            points[count++] = edge->line.to;
        }
    }
    for (int i = 2; i < count; i++) {
        const double *a = points[0], *b = points[i - 1], *c = points[i];
        const double area = 0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]));
        shape.fraction += area;
        shape.height += area * (a[1] + b[1] + c[1]) / 3;
    }
    shape.height = shape.fraction > 0 ? shape.height / shape.fraction : 0;
    shape.fraction = fmin(shape.fraction, 1);
    return shape.fraction > 0 ? shape : (CellShape){0};
}

// Among the arcs that are not yet `taken`, to which it adds its own.
static CellShape largest_part(const Perimeter *perimeter, const unsigned *parts, unsigned *taken) {
    CellShape largest = {0};
    unsigned its_arcs = 0;
    for (int arc = 0; arc < perimeter->count; arc++) {
        if (parts[arc] && !(*taken >> arc & 1)) {
            const unsigned arcs = parts[arc] & ~*taken;
            const CellShape part = polygon_of(perimeter, arcs);
            its_arcs = part.fraction > largest.fraction ? arcs : its_arcs;
            largest = part.fraction > largest.fraction ? part : largest;
        }
    }
    *taken |= its_arcs;
    return largest;
}

static bool lies_near(const Edge *edge, Side side) {
    const Axis axis = side_axis(side);
    const double face = side == side_high(axis);
    return fabs(edge->line.from[axis] - face) < grazing_depth &&
           fabs(edge->line.to[axis] - face) < grazing_depth;
}

// A broad solid that just reaches a face leaves a sliver of fluid in the corner at each end of it.
static bool is_grazed(const Perimeter *perimeter) {
    const Edge *edges = perimeter->edges;
    bool found = false;
    for (Side side = 0; perimeter->count == 4 && side < SIDE_COUNT; side++) {
        int near = 0, on_face = 0, in_first_arc = 0;
        for (int i = 0; i < 4; i++) {
            near += lies_near(&edges[i], side);
            on_face += edges[i].side == side;
            in_first_arc += edges[i].arc == edges->arc;
        }
        found |= near == 4 && on_face == 2 && in_first_arc == 2;
    }
    return found;
}

static CellShape kept_part(const Perimeter *perimeter) {
    unsigned parts[MAX_EDGES] = {0}, taken = 0;
    for (int arc = 0; arc < perimeter->count; arc++) {
        parts[arc] = perimeter->edges[arc].arc == arc ? joined_arcs(perimeter, arc) : 0;
    }
    CellShape kept = largest_part(perimeter, parts, &taken);
    kept.is_thickened =
        polygon_of(perimeter, ~taken).fraction > least_loss && !is_grazed(perimeter);
    const CellShape lost = largest_part(perimeter, parts, &taken);
    memcpy(kept.lost, lost.faces, sizeof kept.lost);
    return kept;
}

// Of five points: the centre, and one just inside each face.
static int count_solid_points(const Perimeter *perimeter) {
    const double points[][2] = {
        {0.5, 0.5}, {inset, 0.5}, {1 - inset, 0.5}, {0.5, inset}, {0.5, 1 - inset}};
    int count = 0;
    for (int i = 0; i < 5; i++) {
        count += solid_at(perimeter->problem, perimeter->corner[0] + points[i][0],
                          perimeter->corner[1] + points[i][1]);
    }
    return count;
}

CellShape cell_shape(const Problem *problem, int64_t column, int64_t row) {
    Perimeter perimeter = {problem, {(double)column, (double)row}};
    CellShape shape = {.fraction = 1, .height = 0.5};
    const bool is_uncut = cells_are_uncut(problem, cell_box(column, row), 0);
    int open = 0, closed = 0;
    bool is_crowded = false;
    for (int side = 0; side < SIDE_COUNT; side++) {
        shape.faces[side] = is_uncut ? (Openings){1, {0}, {1}}
                                     : cell_face_openings(problem, (int64_t[]){column, row}, side);
        open += openings_are_whole(&shape.faces[side]);
        closed += shape.faces[side].count == 0;
        is_crowded |= shape.faces[side].is_crowded;
    }
    const int solid_points = open + closed == SIDE_COUNT ? count_solid_points(&perimeter) : -1;
    if (solid_points == 0) {
        return shape;
    }
    if (solid_points == 5 || open == SIDE_COUNT) { // solid, or a speck that no face meets
        return (CellShape){.is_thickened = solid_points < 5};
    }
    trace_perimeter(&perimeter, shape.faces);
    shape = kept_part(&perimeter);
    shape.is_thickened |= is_crowded;
    const bool hugs_axis = radial_weight(problem, (double)row + shape.height) < least_radius;
    return shape.fraction > 0 && hugs_axis ? (CellShape){.is_thickened = true} : shape;
}

int part_chords(const Openings faces[SIDE_COUNT], Chord chords[MAX_CHORDS]) {
    Perimeter perimeter = {0};
    int count = 0;
    trace_perimeter(&perimeter, faces);
    for (int i = 0; i < perimeter.count; i++) {
        const Edge *edge = &perimeter.edges[i], *next = &perimeter.edges[(i + 1) % perimeter.count];
        if (!meet(edge, next)) {
            chords[count++] = (Chord){{edge->line.to[0], edge->line.to[1]},
                                      {next->line.from[0], next->line.from[1]}};
        }
    }
    return count;
}

bool boundary_is_wall(const Problem *problem, const int64_t cell[2], Side side) {
    const Point point = ghost_point(&problem->grid, side, cell[axis_across(side_axis(side))], 1, 0);
    return formulas_choice(&problem->formulas, side, &point).kind == CHOSEN_WALL;
}

// The cells that the gas reaches from a line of cells, on one side of it.
typedef struct {
    const Problem *problem;
    int count;
    int64_t cells[MOST_DEAD_END_CELLS][2];
} Flood;

static CellShape wrapped_shape(const Flood *flood, const int64_t cell[2]) {
    const int64_t *cells = flood->problem->grid.cells;
    return cell_shape(flood->problem, index_wrap(cell[AXIS_X], cells[AXIS_X]),
                      index_wrap(cell[AXIS_Y], cells[AXIS_Y]));
}

static bool has_reached(const Flood *flood, const int64_t cell[2]) {
    bool found = false;
    for (int i = 0; i < flood->count; i++) {
        found |= flood->cells[i][AXIS_X] == cell[AXIS_X] && flood->cells[i][AXIS_Y] == cell[AXIS_Y];
    }
    return found;
}

// Whether the gas gets out through a face. If it only gets to another cut cell, that is listed.
static bool escapes(Flood *flood, const int64_t cell[2], const CellShape *shape, Side side) {
    int64_t next[2];
    if (shape->faces[side].count == 0) {
        return false;
    }
    if (!cell_beside(flood->problem, cell, side, next)) {
        return !boundary_is_wall(flood->problem, cell, side);
    }
    const CellShape other = has_reached(flood, next) ? (CellShape){0} : wrapped_shape(flood, next);
    if (other.faces[side ^ 1].count == 0) {
        return false;
    }
    if (other.fraction == 1 || flood->count == MOST_DEAD_END_CELLS) {
        return true;
    }
    memcpy(flood->cells[flood->count++], next, sizeof next);
    return false;
}

bool is_dead_end(const Problem *problem, const int64_t cell[2], const int64_t neighbour[2],
                 Side way) {
    Flood flood = {problem, 2, {{cell[0], cell[1]}, {neighbour[0], neighbour[1]}}};
    const Axis axis = side_axis(way);
    for (int i = 0; i < flood.count; i++) {
        const CellShape shape = wrapped_shape(&flood, flood.cells[i]);
        for (Side side = 0; side < SIDE_COUNT; side++) {
            const int64_t gone = llabs(flood.cells[i][axis] - cell[axis]);
            const bool stays_beyond = side == way || gone > (side == (way ^ 1));
            if (stays_beyond && escapes(&flood, flood.cells[i], &shape, side)) {
                return false;
            }
        }
    }
    return true;
}

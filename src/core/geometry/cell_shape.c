#include "core/geometry/cell_shape.h"

#include "core/geometry/tips.h"

// In cells.
static const double inset = 1e-5;
// A path through a curved gap has at most 2^PATH_HALVINGS straight stretches.
enum { PATH_HALVINGS = 4 };

// The open edges, on the way anticlockwise round the cell.
typedef struct {
    const Problem *problem;
    const int64_t *cell;
    int count;
    CellEdge edges[MAX_PARTS];
    int groups[MAX_PARTS]; // the first of the edges that the fluid joins to each
} Perimeter;

bool cells_are_uncut(const Problem *problem, Box cells, double margin) {
    double low[2], high[2];
    for (int axis = 0; axis < 2; axis++) {
        low[axis] = (double)cells.span[axis].first - margin - inset;
        high[axis] = (double)cells.span[axis].end + margin + inset;
    }
    return solid_is_uniform(problem, low, high);
}

static bool meet(const CellEdge *before, const CellEdge *after) {
    return before->chord.to[0] == after->chord.from[0] &&
           before->chord.to[1] == after->chord.from[1];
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
        perimeter->groups[perimeter->count] = perimeter->count;
        perimeter->edges[perimeter->count++] =
            (CellEdge){face_chord(side, openings->first[index], openings->end[index]), side};
    }
}

static Segment segment_between(const Perimeter *perimeter, const double from[2],
                               const double to[2]) {
    Segment segment = {perimeter->problem};
    for (int axis = 0; axis < 2; axis++) {
        segment.start[axis] = (double)perimeter->cell[axis] + from[axis];
        segment.step[axis] = to[axis] - from[axis];
    }
    return segment;
}

// The middle of the opening that lies nearest to the way between two points, halfway along it.
static bool find_detour(const Perimeter *perimeter, const double from[2], const double to[2],
                        double detour[2]) {
    const double middle[2] = {0.5 * (from[0] + to[0]), 0.5 * (from[1] + to[1])};
    const double aside[2] = {0.5 * (from[1] - to[1]), 0.5 * (to[0] - from[0])};
    const Segment across =
        segment_between(perimeter, (double[]){middle[0] - aside[0], middle[1] - aside[1]},
                        (double[]){middle[0] + aside[0], middle[1] + aside[1]});
    const Openings openings = segment_openings(&across);
    double nearest = 1;
    for (int i = 0; i < openings.count; i++) {
        const double offset = openings.first[i] + openings.end[i] - 1;
        nearest = fabs(offset) < fabs(nearest) ? offset : nearest;
    }
    detour[0] = middle[0] + nearest * aside[0];
    detour[1] = middle[1] + nearest * aside[1];
    return nearest < 1 && fmax(fabs(detour[0] - 0.5), fabs(detour[1] - 0.5)) < 0.5;
}

static bool has_path(const Perimeter *perimeter, const double from[2], const double to[2],
                     int halvings) {
    const Segment straight = segment_between(perimeter, from, to);
    double detour[2];
    return segment_is_open(&straight) ||
           (halvings > 0 && find_detour(perimeter, from, to, detour) &&
            has_path(perimeter, from, detour, halvings - 1) &&
            has_path(perimeter, detour, to, halvings - 1));
}

static void join(Perimeter *perimeter, int a, int b) {
    const int kept = (int)index_min(perimeter->groups[a], perimeter->groups[b]),
              lost = (int)index_max(perimeter->groups[a], perimeter->groups[b]);
    for (int i = 0; i < perimeter->count; i++) {
        perimeter->groups[i] = perimeter->groups[i] == lost ? kept : perimeter->groups[i];
    }
}

static void group_edges(Perimeter *perimeter) {
    const CellEdge *edges = perimeter->edges;
    for (int a = 0; a < perimeter->count; a++) {
        const int next = (a + 1) % perimeter->count;
        join(perimeter, a, meet(&edges[a], &edges[next]) ? next : a);
    }
    for (int a = 0; a < perimeter->count; a++) {
        for (int b = 0; b < a; b++) {
            const Chord *from = &edges[a].chord, *to = &edges[b].chord;
            // Detours are costly, so each pair of groups tries them once.
            const bool both_lead = perimeter->groups[a] == a && perimeter->groups[b] == b;
            if (perimeter->groups[a] != perimeter->groups[b] &&
                has_path(perimeter, (double[]){chord_middle(from, 0), chord_middle(from, 1)},
                         (double[]){chord_middle(to, 0), chord_middle(to, 1)},
                         both_lead ? PATH_HALVINGS : 0)) {
                join(perimeter, a, b);
            }
        }
    }
}

static void add_walls(CellShape *shape, Part *part, const Chord *chords, int count) {
    for (int i = 0; i < count; i++) {
        add_part_edge(shape, part, chords[i], ON_WALL);
    }
}

// Fills the shape's next part. False if that has come out as no simple polygon.
static bool outline_group(const Perimeter *perimeter, int group, bool traces, CellShape *shape) {
    Part *part = begin_part(shape);
    int next = group;
    do {
        const CellEdge *edge = &perimeter->edges[next];
        do {
            next = (next + 1) % perimeter->count;
        } while (perimeter->groups[next] != group);
        const double *from = edge->chord.to, *to = perimeter->edges[next].chord.from;
        Chord chords[MAX_WALL_CHORDS] = {{{from[0], from[1]}, {to[0], to[1]}}};
        shape->edges[part->edges.end++] = *edge;
        add_walls(shape, part, chords,
                  traces && chord_length(chords) > 0
                      ? trace_wall(perimeter->problem, perimeter->cell, chords[0], chords)
                      : 1);
    } while (next != group);
    measure_part(shape, part);
    return part->area > 0 && part->area < 1 + inset &&
           fmax(fabs(part->centroid[0] - 0.5), fabs(part->centroid[1] - 0.5)) <= 0.5;
}

static void add_parts(Perimeter *perimeter, CellShape *shape) {
    group_edges(perimeter);
    for (int group = 0; group < perimeter->count; group++) {
        shape->part_count +=
            perimeter->groups[group] == group && (outline_group(perimeter, group, true, shape) ||
                                                  outline_group(perimeter, group, false, shape));
    }
}

// Each of its faces is wholly open or wholly closed.
static void make_whole(const Openings faces[SIDE_COUNT], CellShape *shape) {
    shape->is_whole = true;
    shape->parts[shape->part_count++] = (Part){{0, SIDE_COUNT}, 1, {0.5, 0.5}};
    for (int side = 0; side < SIDE_COUNT; side++) {
        shape->edges[side] = (CellEdge){face_chord(side, 0, 1), faces[side].count ? side : ON_WALL};
    }
}

static void add_speck(const Perimeter *perimeter, CellShape *shape) {
    Chord chords[SPECK_CHORDS];
    if (trace_speck(perimeter->problem, perimeter->cell, chords)) {
        shape->is_whole = false;
        add_walls(shape, shape->parts, chords, SPECK_CHORDS);
        measure_part(shape, shape->parts);
    }
}

// At its centre, or just inside a face.
static bool has_solid_point(const Perimeter *perimeter) {
    const double points[][2] = {
        {0.5, 0.5}, {inset, 0.5}, {1 - inset, 0.5}, {0.5, inset}, {0.5, 1 - inset}};
    bool found = false;
    for (int i = 0; i < 5; i++) {
        found |= solid_at(perimeter->problem, (double)perimeter->cell[AXIS_X] + points[i][0],
                          (double)perimeter->cell[AXIS_Y] + points[i][1]);
    }
    return found;
}

void find_cell_shape(const Problem *problem, const int64_t cell[2], CellShape *shape) {
    const Side order[] = {SIDE_BOTTOM, SIDE_RIGHT, SIDE_TOP, SIDE_LEFT};
    const bool is_uncut = cells_are_uncut(problem, cell_box(cell[AXIS_X], cell[AXIS_Y]), 0);
    Perimeter perimeter = {problem, cell};
    Openings faces[SIDE_COUNT];
    int open = 0, closed = 0;
    shape->part_count = 0;
    shape->is_whole = shape->is_crowded = false;
    for (int i = 0; i < SIDE_COUNT; i++) {
        Openings *face = &faces[order[i]];
        *face = is_uncut ? (Openings){{0}, {1}, 1} : cell_face_openings(problem, cell, order[i]);
        add_side(&perimeter, order[i], face);
        open += openings_are_whole(face);
        closed += face->count == 0;
        shape->is_crowded |= face->is_crowded;
    }
    if (!is_uncut && open == SIDE_COUNT) {
        make_whole(faces, shape);
        add_speck(&perimeter, shape);
    } else if (open + closed == SIDE_COUNT && !has_solid_point(&perimeter)) {
        make_whole(faces, shape);
    } else if (!is_uncut) {
        add_parts(&perimeter, shape);
        part_at_tip(shape);
    }
}

// Two faces that are open at their corner enclose some fluid, which settles most cells quickly.
bool cell_has_fluid(const Problem *problem, const int64_t cell[2]) {
    for (int corner = 0; corner < 4; corner++) {
        const int right = corner % 2, top = corner / 2;
        if (face_is_open_at_end(problem, cell, right ? SIDE_RIGHT : SIDE_LEFT, top) &&
            face_is_open_at_end(problem, cell, top ? SIDE_TOP : SIDE_BOTTOM, right)) {
            return true;
        }
    }
    CellShape shape;
    find_cell_shape(problem, cell, &shape);
    return shape.part_count > 0;
}

double open_between(const CellShape *shape, int part, Side side, const CellShape *next,
                    int next_part) {
    const Range own = shape->parts[part].edges, other = next->parts[next_part].edges;
    double length = 0;
    for (const CellEdge *a = &shape->edges[own.first]; a < &shape->edges[own.end]; a++) {
        for (const CellEdge *b = &next->edges[other.first]; b < &next->edges[other.end]; b++) {
            if (a->side == (int)side && b->side == (int)(side ^ 1)) {
                length +=
                    fmax(0, fmin(edge_end(a), edge_end(b)) - fmax(edge_first(a), edge_first(b)));
            }
        }
    }
    return length;
}

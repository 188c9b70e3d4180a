#include "core/geometry/wall_lines.h"

#include "core/bisection.h"

// In cells. A wall's direction is measured `reach` away from a point on it.
static const double reach = 1e-4, least_length = 1e-3, corner_tolerance = 0.02;
// A wall that turns by less than about 25° in a cell is a curve, and its chord does for it.
static const double straight_cosine = 0.9;

typedef struct {
    const ShapeCache *shapes;
    WallLine next; // without its chord
    WallLine *lines;
    int count;
} Tracing;

// Half a turn round a point on a wall, from a side that is solid or not.
typedef struct {
    const ShapeCache *shapes;
    double centre[2];
    bool starts_solid;
} Turn;

// The first direction lies along no wall that a user would write.
static void turn_direction(double share, double direction[2]) {
    const double first[2] = {0.9373, 0.3486}, ahead = 1 - 2 * share, aside = 1 - fabs(ahead);
    direction[AXIS_X] = ahead * first[AXIS_X] - aside * first[AXIS_Y];
    direction[AXIS_Y] = ahead * first[AXIS_Y] + aside * first[AXIS_X];
}

static bool is_as_at_start(const void *context, double share) {
    const Turn *turn = context;
    double direction[2];
    turn_direction(share, direction);
    return solid_at(turn->shapes->problem, turn->centre[AXIS_X] + reach * direction[AXIS_X],
                    turn->centre[AXIS_Y] + reach * direction[AXIS_Y]) == turn->starts_solid;
}

// A unit vector along the wall, with the fluid on its left. False unless one wall passes there.
static bool find_tangent(const Tracing *tracing, const double point[2], double tangent[2]) {
    const int64_t *cell = tracing->next.cell;
    Turn turn = {tracing->shapes,
                 {(double)cell[AXIS_X] + point[AXIS_X], (double)cell[AXIS_Y] + point[AXIS_Y]},
                 true};
    turn.starts_solid = is_as_at_start(&turn, 0);
    if (is_as_at_start(&turn, 1)) {
        return false;
    }
    turn_direction(bisect(is_as_at_start, &turn, 0, 1), tangent);
    const double length =
        sqrt(tangent[AXIS_X] * tangent[AXIS_X] + tangent[AXIS_Y] * tangent[AXIS_Y]);
    for (int axis = 0; axis < 2; axis++) {
        tangent[axis] /= turn.starts_solid ? length : -length;
    }
    return true;
}

static double cross(const double a[2], const double b[2]) {
    return a[AXIS_X] * b[AXIS_Y] - a[AXIS_Y] * b[AXIS_X];
}

// Where the walls at a chord's two ends meet, if they do so in its cell.
static bool find_corner(const Tracing *tracing, const Chord *chord, double corner[2]) {
    const double step[2] = {chord->to[0] - chord->from[0], chord->to[1] - chord->from[1]};
    double first[2], last[2], low[2], high[2];
    if (fabs(step[0]) + fabs(step[1]) < least_length ||
        !find_tangent(tracing, chord->from, first) || !find_tangent(tracing, chord->to, last) ||
        first[0] * last[0] + first[1] * last[1] > straight_cosine || cross(first, last) == 0) {
        return false;
    }
    const double before = cross(step, last) / cross(first, last),
                 after = cross(first, step) / cross(first, last);
    bool is_inside = before > reach && after > reach;
    for (int axis = 0; axis < 2; axis++) {
        corner[axis] = chord->from[axis] + before * first[axis];
        is_inside &= fabs(corner[axis] - 0.5) < 0.5 + least_length;
        low[axis] = (double)tracing->next.cell[axis] + corner[axis] - corner_tolerance;
        high[axis] = (double)tracing->next.cell[axis] + corner[axis] + corner_tolerance;
    }
    return is_inside && !solid_is_uniform(tracing->shapes->problem, low, high);
}

static void add_line(Tracing *tracing, const double from[2], const double to[2]) {
    tracing->next.chord = (Chord){{from[0], from[1]}, {to[0], to[1]}};
    tracing->lines[tracing->count++] = tracing->next;
}

static void add_wall(Tracing *tracing, const Chord *chord) {
    double corner[2];
    if (find_corner(tracing, chord, corner)) {
        add_line(tracing, chord->from, corner);
        add_line(tracing, corner, chord->to);
    } else {
        add_line(tracing, chord->from, chord->to);
    }
}

// A wall on each part of the openings `own` that is not among the `others`.
static void add_closed_parts(Tracing *tracing, Side side, const Openings *own,
                             const Openings *others, int other_count) {
    for (int i = 0; i < own->count; i++) {
        for (double place = own->first[i]; place < own->end[i];) {
            double opens = own->end[i], closes = own->end[i];
            for (const Openings *other = others; other < others + other_count; other++) {
                for (int j = 0; j < other->count; j++) {
                    if (other->end[j] > place && other->first[j] < opens) {
                        opens = other->first[j];
                        closes = other->end[j];
                    }
                }
            }
            if (opens > place) {
                const Chord chord = face_chord(side, place, opens);
                add_wall(tracing, &chord);
            }
            place = closes;
        }
    }
}

// The neighbour whose gas would fill a cell's lost part. Without one, that part counts as solid.
static bool find_lender(const ShapeCache *shapes, const int64_t cell[2], const CellShape *shape,
                        int64_t lender[2]) {
    double widest = 0;
    for (int side = 0; side < SIDE_COUNT; side++) {
        int64_t next[2];
        if (shape->lost[side].count == 0 || !cell_beside(shapes->problem, cell, side, next)) {
            continue;
        }
        const CellShape other = shape_at(shapes, next);
        const double width = openings_overlap(&shape->lost[side], &other.faces[side ^ 1]);
        if (width > widest) {
            widest = width;
            lender[AXIS_X] = next[AXIS_X];
            lender[AXIS_Y] = next[AXIS_Y];
        }
    }
    return widest > 0;
}

static void add_part(Tracing *tracing, const Openings faces[SIDE_COUNT], bool fills_cell) {
    const ShapeCache *shapes = tracing->shapes;
    Chord chords[MAX_CHORDS];
    for (int i = 0, count = fills_cell ? 0 : part_chords(faces, chords); i < count; i++) {
        add_wall(tracing, &chords[i]);
    }
    for (int side = 0; side < SIDE_COUNT; side++) {
        int64_t next[2], lender[2];
        if (fills_cell) { // its walls lie on its faces, and cut off no corner
            add_closed_parts(tracing, side, &(Openings){1, {0}, {1}}, &faces[side], 1);
        }
        if (faces[side].count > 0 && cell_beside(shapes->problem, tracing->next.cell, side, next)) {
            const CellShape other = shape_at(shapes, next);
            const Openings beyond[] = {other.faces[side ^ 1], other.lost[side ^ 1]};
            add_closed_parts(tracing, side, &faces[side], beyond,
                             1 + find_lender(shapes, next, &other, lender));
        }
    }
}

int cell_wall_lines(const ShapeCache *shapes, const int64_t cell[2],
                    WallLine lines[MAX_WALL_LINES]) {
    const CellShape shape = shape_at(shapes, cell);
    Tracing tracing = {shapes, {{cell[0], cell[1]}, .gas_cell = {cell[0], cell[1]}}, lines};
    add_part(&tracing, shape.faces, shape.fraction == 1);
    if (find_lender(shapes, cell, &shape, tracing.next.gas_cell)) {
        add_part(&tracing, shape.lost, false);
    }
    return tracing.count;
}

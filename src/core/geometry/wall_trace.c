// A solid is known only by which points it holds. So a wall's direction is measured at both of its
// ends. Where those lines meet on the wall, it has a corner; where it leaves them, it has two.
#include "core/geometry/wall_trace.h"

#include <string.h>

#include "core/bisection.h"

// In cells: how far from a point its wall's direction is measured, the smallest corner that is
// traced, and how far a curved wall may stray from its chord.
static const double reach = 1e-4, least_corner = 1e-3, tolerance = 0.02;
// A speck is found if it is 2^-(SPECK_HALVINGS / 2) cells across.
enum { SPECK_HALVINGS = 10, RING_POINTS = 120 };

typedef struct {
    double x, y;
} Vec;

typedef struct {
    const Problem *problem;
    Vec corner; // of the cell
    Vec last;   // the end of the chords so far
    Chord *chords;
    int count;
} Tracing;

// A point on the wall, and the wall's direction there.
typedef struct {
    const Tracing *tracing;
    Vec point, tangent;
    bool starts_solid; // for the search for that direction
} Bearing;

static Vec moved(Vec from, double distance, Vec way) {
    return (Vec){from.x + distance * way.x, from.y + distance * way.y};
}

static Vec to_left(Vec way) {
    return (Vec){-way.y, way.x};
}

static double cross(Vec a, Vec b) {
    return a.x * b.y - a.y * b.x;
}

static double length_of(Vec a) {
    return sqrt(a.x * a.x + a.y * a.y);
}

static Vec with_length(double length, Vec way) {
    return moved((Vec){0}, length / length_of(way), way);
}

static bool is_solid(const Tracing *tracing, Vec point) {
    return solid_at(tracing->problem, tracing->corner.x + point.x, tracing->corner.y + point.y);
}

static bool is_in_cell(Vec point) {
    return fmax(fabs(point.x - 0.5), fabs(point.y - 0.5)) < 0.5 + least_corner;
}

static bool is_uniform_round(const Tracing *tracing, Vec point, Vec half) {
    const Vec centre = moved(tracing->corner, 1, point);
    return solid_is_uniform(tracing->problem, (double[]){centre.x - half.x, centre.y - half.y},
                            (double[]){centre.x + half.x, centre.y + half.y});
}

static Openings openings_along(const Tracing *tracing, Vec from, Vec step) {
    const Vec start = moved(tracing->corner, 1, from);
    return segment_openings(&(Segment){tracing->problem, {start.x, start.y}, {step.x, step.y}});
}

static void go_to(Tracing *tracing, Vec point) {
    point = (Vec){fmin(fmax(point.x, 0), 1), fmin(fmax(point.y, 0), 1)};
    tracing->chords[tracing->count++] =
        (Chord){{tracing->last.x, tracing->last.y}, {point.x, point.y}};
    tracing->last = point;
}

// Goes round a circle as `half_turns` goes from 0 to 2, nearly evenly and without trigonometry,
// which is not bitwise reproducible. The first direction lies along no wall that a user would
// write.
static Vec direction_at(double half_turns) {
    const Vec first = {0.9373, 0.3486};
    const double share = half_turns > 1 ? half_turns - 1 : half_turns;
    const Vec way =
        moved(moved((Vec){0}, 1 - 2 * share, first), 2.75 * share * (1 - share), to_left(first));
    return with_length(half_turns > 1 ? -1 : 1, way);
}

static bool is_as_at_start(const void *context, double half_turns) {
    const Bearing *bearing = context;
    return is_solid(bearing->tracing, moved(bearing->point, reach, direction_at(half_turns))) ==
           bearing->starts_solid;
}

// False unless one wall passes there.
static bool find_tangent(Bearing *bearing) {
    bearing->starts_solid =
        is_solid(bearing->tracing, moved(bearing->point, reach, direction_at(0)));
    if (is_as_at_start(bearing, 1)) {
        return false;
    }
    bearing->tangent = with_length(bearing->starts_solid ? 1 : -1,
                                   direction_at(bisect(is_as_at_start, bearing, 0, 1)));
    return true;
}

// The tangents of a circular arc meet twice as far from its chord as the arc lies, and so miss it.
static bool find_corner(const Bearing *first, const Bearing *last, Vec *corner) {
    const Vec step = moved(last->point, -1, first->point);
    const double turn = cross(first->tangent, last->tangent);
    const double before = cross(step, last->tangent) / turn,
                 after = cross(first->tangent, step) / turn;
    const double height = fabs(before * cross(first->tangent, step)) / length_of(step);
    const double miss = fmin(0.2 * height, tolerance);
    *corner = moved(first->point, before, first->tangent);
    return before > reach && after > reach && height > least_corner && is_in_cell(*corner) &&
           !is_uniform_round(first->tracing, *corner, (Vec){miss, miss});
}

static bool is_on_tangent(const void *context, double distance) {
    const Bearing *bearing = context;
    const Vec point = moved(bearing->point, distance, bearing->tangent),
              normal = to_left(bearing->tangent);
    return is_in_cell(point) && is_solid(bearing->tracing, moved(point, -0.5 * reach, normal)) &&
           !is_solid(bearing->tracing, moved(point, 0.5 * reach, normal));
}

// Where the wall leaves its tangent, ahead (+1) or behind (-1). False if it does so at once.
static bool find_bend(const Bearing *bearing, double way, Vec *bend) {
    if (!is_on_tangent(bearing, way * tolerance)) {
        return false;
    }
    const double distance = bisect(is_on_tangent, bearing, way * tolerance, way * 1.5);
    *bend = moved(bearing->point, distance, bearing->tangent);
    return true;
}

// The wall's point opposite the middle of a chord. False if the chord will do.
static bool find_bulge(const Tracing *tracing, Vec from, Vec to, Vec *bulge) {
    const Vec step = moved(to, -1, from), middle = moved(from, 0.5, step);
    const Vec across = with_length(2 * length_of(step), to_left(step));
    const Openings openings = openings_along(tracing, moved(middle, -0.5, across), across);
    double nearest = 1;
    for (int i = 0; i < openings.count; i++) {
        const double offset = openings.first[i] - 0.5;
        nearest = openings.first[i] > 0 && fabs(offset) < fabs(nearest) ? offset : nearest;
    }
    *bulge = moved(middle, nearest, across);
    return nearest < 1 && fabs(nearest) * length_of(across) > tolerance && is_in_cell(*bulge);
}

static void follow_curve(Tracing *tracing, Vec to, int halvings) {
    Vec bulge;
    if (halvings > 0 && length_of(moved(to, -1, tracing->last)) > tolerance &&
        find_bulge(tracing, tracing->last, to, &bulge)) {
        follow_curve(tracing, bulge, halvings - 1);
        follow_curve(tracing, to, halvings - 1);
    } else {
        go_to(tracing, to);
    }
}

// An arc strays from its chord by a quarter of the chord times the angle between them.
static bool keeps_to_chord(const Bearing *first, const Bearing *last) {
    const Vec step = moved(last->point, -1, first->point);
    const Vec mean = moved(first->tangent, 1, last->tangent);
    return fmax(fabs(cross(first->tangent, step)), fabs(cross(last->tangent, step))) <
               4 * tolerance &&
           mean.x * step.x + mean.y * step.y > length_of(step);
}

static void follow_bends(Tracing *tracing, const Bearing *first, const Bearing *last) {
    Vec bend;
    if (find_bend(first, 1, &bend)) {
        go_to(tracing, bend);
    }
    if (find_bend(last, -1, &bend)) {
        follow_curve(tracing, bend, 2);
        go_to(tracing, last->point);
    } else {
        follow_curve(tracing, last->point, 2);
    }
}

int trace_wall(const Problem *problem, const int64_t cell[2], Chord ends,
               Chord chords[MAX_WALL_CHORDS]) {
    const Vec from = {ends.from[AXIS_X], ends.from[AXIS_Y]},
              to = {ends.to[AXIS_X], ends.to[AXIS_Y]};
    Tracing tracing = {problem, {(double)cell[AXIS_X], (double)cell[AXIS_Y]}, from, chords};
    Bearing first = {&tracing, from}, last = {&tracing, to};
    Vec corner;
    if (chord_length(&ends) < reach || !find_tangent(&first) || !find_tangent(&last)) {
        follow_curve(&tracing, to, 2);
    } else if (find_corner(&first, &last, &corner)) {
        go_to(&tracing, corner);
        go_to(&tracing, to);
    } else if (keeps_to_chord(&first, &last)) {
        go_to(&tracing, to);
    } else {
        follow_bends(&tracing, &first, &last);
    }
    return tracing.count;
}

static bool find_solid_point(const Tracing *tracing, Vec centre, Vec half, int halvings,
                             Vec *point) {
    *point = centre;
    if (is_solid(tracing, centre)) {
        return true;
    }
    const Vec shift = half.x > half.y ? (Vec){0.5 * half.x, 0} : (Vec){0, 0.5 * half.y};
    half = moved(half, -1, shift);
    return halvings > 0 && !is_uniform_round(tracing, centre, moved(half, 1, shift)) &&
           (find_solid_point(tracing, moved(centre, -1, shift), half, halvings - 1, point) ||
            find_solid_point(tracing, moved(centre, 1, shift), half, halvings - 1, point));
}

// Where rays from a point within a speck leave it, clockwise. Returns their mean.
static Vec cast_rays(const Tracing *tracing, Vec inside, Vec ends[SPECK_CHORDS]) {
    Vec mean = {0};
    for (int i = 0; i < SPECK_CHORDS; i++) {
        const Vec ray = with_length(1.5, direction_at(2 - 2.0 * i / SPECK_CHORDS));
        const Openings openings = openings_along(tracing, inside, ray);
        ends[i] = moved(inside, openings.count > 0 ? openings.first[0] : 0, ray);
        mean = moved(mean, 1.0 / SPECK_CHORDS, ends[i]);
    }
    return mean;
}

bool trace_speck(const Problem *problem, const int64_t cell[2], Chord chords[SPECK_CHORDS]) {
    Tracing tracing = {problem, {(double)cell[AXIS_X], (double)cell[AXIS_Y]}, .chords = chords};
    Vec inside, ends[SPECK_CHORDS];
    if (!find_solid_point(&tracing, (Vec){0.5, 0.5}, (Vec){0.5 - reach, 0.5 - reach},
                          SPECK_HALVINGS, &inside)) {
        return false;
    }
    const Vec middle = cast_rays(&tracing, inside, ends);
    if (is_solid(&tracing, middle)) {
        cast_rays(&tracing, middle, ends);
    }
    for (int i = 0; i < SPECK_CHORDS; i++) {
        go_to(&tracing, ends[i]);
    }
    memcpy(chords->from, chords[SPECK_CHORDS - 1].to, sizeof chords->from);
    return true;
}

// The ring is far wider than a traced point's distance from the wall, and far narrower than any
// curve that the grid resolves.
double solid_angle_at(const Problem *problem, const int64_t cell[2], const double point[2]) {
    const Tracing tracing = {problem, {(double)cell[AXIS_X], (double)cell[AXIS_Y]}};
    const Vec centre = {point[AXIS_X], point[AXIS_Y]};
    bool was_solid = is_solid(&tracing, moved(centre, 0.25, direction_at(2)));
    int count = 0, sectors = 0;
    for (int i = 1; i <= RING_POINTS; i++) {
        const bool solid =
            is_solid(&tracing, moved(centre, 0.25, direction_at(2.0 * i / RING_POINTS)));
        count += solid;
        sectors += solid && !was_solid;
        was_solid = solid;
    }
    return sectors > 1 ? 360 : 360.0 * count / RING_POINTS;
}

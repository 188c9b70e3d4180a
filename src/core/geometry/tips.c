#include "core/geometry/tips.h"

// Of 30°. Within a cell of a blunter tip, the solid is too thick to be mistaken for a plate.
static const double least_cosine = 0.866;

// The first of the two chords of a sharp tip, or -1.
static int find_tip(const CellShape *shape) {
    int walls = 0, first = -1;
    for (int i = (int)shape->parts->edges.end - 1; i >= 0; i--) {
        walls += shape->edges[i].side == ON_WALL;
        first = shape->edges[i].side == ON_WALL ? i : first;
    }
    if (walls != 2 || shape->edges[first + 1].side != ON_WALL) {
        return -1;
    }
    const Chord *in = &shape->edges[first].chord, *out = &shape->edges[first + 1].chord;
    const double x = chord_step(in, AXIS_X), y = chord_step(in, AXIS_Y);
    const bool turns_right = x * chord_step(out, AXIS_Y) < y * chord_step(out, AXIS_X);
    const double reversal = -x * chord_step(out, AXIS_X) - y * chord_step(out, AXIS_Y);
    return turns_right && reversal > least_cosine * chord_length(in) * chord_length(out) ? first
                                                                                         : -1;
}

static Side side_ahead(const Chord *in, const Chord *out) {
    double way[2];
    for (int axis = 0; axis < 2; axis++) {
        way[axis] =
            chord_step(in, axis) / chord_length(in) - chord_step(out, axis) / chord_length(out);
    }
    const Axis axis = fabs(way[AXIS_Y]) > fabs(way[AXIS_X]) ? AXIS_Y : AXIS_X;
    return way[axis] > 0 ? side_high(axis) : side_low(axis);
}

// The open edge on that side that a point lies within, or -1.
static int edge_through(const CellShape *shape, Side side, const double point[2]) {
    const double place = point[axis_across(side_axis(side))];
    for (int i = 0; i < shape->parts->edges.end; i++) {
        const CellEdge *edge = &shape->edges[i];
        if (edge->side == (int)side && edge_first(edge) < place && place < edge_end(edge)) {
            return i;
        }
    }
    return -1;
}

static Chord chord_between(const double from[2], const double to[2]) {
    return (Chord){{from[0], from[1]}, {to[0], to[1]}};
}

// Adds the part whose edges run from one point on edge `first` to another on edge `last`, and back.
static bool add_part(CellShape *parted, const CellShape *whole, int first, const double from[2],
                     int last, const double to[2]) {
    Part *part = begin_part(parted);
    parted->part_count++;
    for (int i = first, done = 0; !done; i = (i + 1) % (int)whole->parts->edges.end) {
        const CellEdge *edge = &whole->edges[i];
        done = i == last;
        add_part_edge(
            parted, part,
            chord_between(i == first ? from : edge->chord.from, done ? to : edge->chord.to),
            edge->side);
    }
    add_part_edge(parted, part, chord_between(to, from), BETWEEN_PARTS);
    measure_part(parted, part);
    return part->area > 0;
}

void part_at_tip(CellShape *shape) {
    const int in = shape->part_count == 1 ? find_tip(shape) : -1;
    if (in < 0) {
        return;
    }
    const double *tip = shape->edges[in].chord.to;
    const Side side = side_ahead(&shape->edges[in].chord, &shape->edges[in + 1].chord);
    double end[2] = {tip[AXIS_X], tip[AXIS_Y]};
    end[side_axis(side)] = side == side_high(side_axis(side));
    const int hit = edge_through(shape, side, end);
    CellShape parted = {.is_crowded = shape->is_crowded};
    if (hit >= 0 && add_part(&parted, shape, in + 1, tip, hit, end) &&
        add_part(&parted, shape, hit, end, in, tip)) {
        *shape = parted;
    }
}

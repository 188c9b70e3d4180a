// Smooth data take their value at the centroid, which is second order. Others are sampled on a
// lattice. A polygon only approximates a curved wall, so points beyond the true one are left out.
#include "core/initial/fluid_average.h"

enum { LATTICE = 32 };

typedef struct {
    const Sampler *sampler;
    const int64_t *cell;
    const CellShape *shape;
    const CellEdge *first, *end;
    double anchor[2]; // a point that certainly has this part's gas
} Polygon;

// Just inside the middle of its widest opening.
static void find_anchor(Polygon *polygon, const Part *part) {
    double widest = 0;
    for (const CellEdge *edge = polygon->first; edge < polygon->end; edge++) {
        const double width = edge->side == ON_WALL ? 0 : chord_length(&edge->chord);
        for (int axis = 0; width > widest && axis < 2; axis++) {
            const double middle = chord_middle(&edge->chord, axis);
            polygon->anchor[axis] = middle + 1e-6 * (part->centroid[axis] - middle);
        }
        widest = fmax(widest, width);
    }
}

static bool encloses(const Polygon *polygon, const double point[2]) {
    bool is_inside = false;
    for (const CellEdge *edge = polygon->first; edge < polygon->end; edge++) {
        const double *a = edge->chord.from, *b = edge->chord.to;
        is_inside ^= (a[1] > point[1]) != (b[1] > point[1]) &&
                     point[0] < a[0] + (b[0] - a[0]) * (point[1] - a[1]) / (b[1] - a[1]);
    }
    return is_inside;
}

static bool has_own_gas_at(const Polygon *polygon, const double point[2]) {
    Segment sight = {polygon->sampler->problem};
    for (int axis = 0; axis < 2; axis++) {
        sight.start[axis] = (double)polygon->cell[axis] + point[axis];
        sight.step[axis] = polygon->anchor[axis] - point[axis];
    }
    return polygon->shape->part_count > 1
               ? segment_is_open(&sight)
               : !solid_at(sight.problem, sight.start[0], sight.start[1]);
}

static State state_at(const Polygon *polygon, const double within[2]) {
    Point point = {.time = polygon->sampler->time};
    for (int axis = 0; axis < 2; axis++) {
        point.position[axis] = grid_coordinate(&polygon->sampler->problem->grid, axis,
                                               (double)polygon->cell[axis] + within[axis]);
    }
    return sampler_state(polygon->sampler, &point);
}

// A running mean, in which equal states stay bitwise the same.
static void add_to_mean(State *mean, double *total, State state, double weight) {
    const bool is_first = *total == 0;
    *total += weight;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        mean->q[k] =
            is_first ? state.q[k] : mean->q[k] + weight / *total * (state.q[k] - mean->q[k]);
    }
}

// Leaves `mean` as it is if no point of the lattice lies in the polygon.
static void average_on_lattice(const Polygon *polygon, State *mean) {
    const int side = polygon->shape->part_count > 1 ? LATTICE / 4 : LATTICE; // sight is costly
    double total = 0;
    for (int row = 0; row < side; row++) {
        for (int column = 0; column < side; column++) {
            const double point[2] = {(column + 0.5) / side, (row + 0.5) / side};
            if (encloses(polygon, point) && has_own_gas_at(polygon, point)) {
                add_to_mean(mean, &total, state_at(polygon, point),
                            radial_weight(polygon->sampler->problem,
                                          (double)polygon->cell[AXIS_Y] + point[AXIS_Y]));
            }
        }
    }
}

State part_average(const Sampler *sampler, const int64_t cell[2], const CellShape *shape,
                   int part) {
    const Part *own = &shape->parts[part];
    Polygon polygon = {sampler, cell, shape, &shape->edges[own->edges.first],
                       &shape->edges[own->edges.end]};
    find_anchor(&polygon, own);
    const StateBounds bounds = sampler_bounds(sampler, cell_box(cell[AXIS_X], cell[AXIS_Y]));
    const bool is_smooth = sampler_is_smooth(sampler, &bounds);
    State mean =
        state_at(&polygon, is_smooth || has_own_gas_at(&polygon, own->centroid) ? own->centroid
                                                                                : polygon.anchor);
    if (!is_smooth && sampler->problem->sampling == SAMPLING_AVERAGE) {
        average_on_lattice(&polygon, &mean);
    }
    return mean;
}

bool fluid_average(const Sampler *sampler, const int64_t cell[2], State *average) {
    if (!sampler->problem->has_cut_cell_walls) {
        return false;
    }
    CellShape shape;
    double total = 0;
    find_cell_shape(sampler->problem, cell, &shape);
    for (int part = 0; !shape.is_whole && part < shape.part_count; part++) {
        add_to_mean(average, &total, part_average(sampler, cell, &shape, part),
                    part_volume(sampler->problem, &shape.parts[part], cell[AXIS_Y]));
    }
    return total > 0;
}

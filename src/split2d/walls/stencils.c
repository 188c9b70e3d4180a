// What each control volume needs to know of its surroundings.
#include "split2d/walls/stencils.h"

// Neighbours that lie within about this angle of one line, as in a narrow gap, say nothing of the
// slope across it.
static const double least_angle = 0.1;

// Slopes can be unstable where the grid does not resolve the walls. So a volume has none if it is
// more confined than any beside a straight wall, which is 2√2 for half a cell. And they are scaled
// down if they would reach further beyond its neighbours than such a volume's do.
static const double most_confinement = 3, most_extrapolation = 1.2;

// A symmetric matrix.
typedef struct {
    double xx, xy, yy;
} Moments;

static void add_moment(Moments *moments, double weight, const double way[2]) {
    moments->xx += weight * way[AXIS_X] * way[AXIS_X];
    moments->xy += weight * way[AXIS_X] * way[AXIS_Y];
    moments->yy += weight * way[AXIS_Y] * way[AXIS_Y];
}

// Its eigenvalues, the larger first, and that one's unit eigenvector.
static void diagonalise(Moments moments, double values[2], double vector[2]) {
    const double trace = moments.xx + moments.yy;
    const double half = trace > 0 ? 0.5 * (moments.xx - moments.yy) / trace : 0,
                 skew = trace > 0 ? moments.xy / trace : 0, root = sqrt(half * half + skew * skew);
    const double x = half >= 0 ? half + root : skew, y = half >= 0 ? skew : root - half;
    const double length = sqrt(x * x + y * y);
    values[0] = trace * (0.5 + root);
    values[1] = trace * (0.5 - root);
    vector[AXIS_X] = length > 0 ? x / length : 1;
    vector[AXIS_Y] = length > 0 ? y / length : 0;
}

// Until they are fitted, a neighbour's weights hold the way to it. Several faces may lead to one
// volume, which on a short periodic grid may also lie on both sides.
static bool add_neighbour(Mesh *mesh, int own, Link link, Error *error) {
    const Face *face = &mesh->faces.items[link.face];
    Neighbour found = {volume_across(mesh, link)};
    double *way = found.weights;
    if (found.volume == NO_VOLUME) {
        found = (Neighbour){own, face->axis, IMAGE_MIRRORED};
        way[face->axis] = 2 * face->offsets[link.side][face->axis];
        found.image_offset = (float)way[face->axis];
        return !face->is_wall || way[face->axis] == 0 ||
               LIST_APPEND(mesh->neighbours, error, found);
    }
    for (int axis = 0; axis < 2; axis++) {
        way[axis] = face->offsets[link.side][axis] - face->offsets[!link.side][axis];
    }
    found.axis = fabs(way[AXIS_Y]) > fabs(way[AXIS_X]) ? AXIS_Y : AXIS_X;
    bool is_new = way[AXIS_X] != 0 || way[AXIS_Y] != 0;
    for (int64_t i = mesh->volumes.items[own].neighbours.first; i < mesh->neighbours.count; i++) {
        const Neighbour *known = &mesh->neighbours.items[i];
        is_new &=
            known->volume != found.volume || fabs(known->weights[AXIS_X] - way[AXIS_X]) +
                                                     fabs(known->weights[AXIS_Y] - way[AXIS_Y]) >
                                                 0.5;
    }
    return !is_new || LIST_APPEND(mesh->neighbours, error, found);
}

// The error of a linear fit grows as the square of the distance, so its square is weighted thus.
static double weight_at(const double way[2]) {
    const double squared = way[AXIS_X] * way[AXIS_X] + way[AXIS_Y] * way[AXIS_Y];
    return 1 / (squared * squared);
}

// Weighted least squares, solved along the eigenvectors of its normal equations.
static void fit_weights(Neighbour *first, const Neighbour *end) {
    Moments moments = {0};
    double values[2], major[2];
    for (const Neighbour *neighbour = first; neighbour < end; neighbour++) {
        add_moment(&moments, weight_at(neighbour->weights), neighbour->weights);
    }
    diagonalise(moments, values, major);
    const bool spans_plane = values[1] > least_angle * least_angle * values[0];
    for (Neighbour *neighbour = first; neighbour < end; neighbour++) {
        double *way = neighbour->weights;
        const double weight = weight_at(way);
        const double along = weight * (way[0] * major[0] + way[1] * major[1]) / values[0],
                     across = spans_plane
                                  ? weight * (way[1] * major[0] - way[0] * major[1]) / values[1]
                                  : 0;
        way[AXIS_X] = along * major[0] - across * major[1];
        way[AXIS_Y] = along * major[1] + across * major[0];
    }
}

static bool is_whole_cell(const Mesh *mesh, int volume) {
    const Items members = mesh->volumes.items[volume].members;
    return members.end - members.first == 1 && !mesh->members.items[members.first].cut;
}

// Finds what lies on each side, if a volume is regular.
static bool is_regular(const Mesh *mesh, int own, Neighbour beside[SIDE_COUNT]) {
    const Items links = mesh->volumes.items[own].links;
    bool all_are_whole = is_whole_cell(mesh, own);
    for (int side = 0; side < SIDE_COUNT; side++) {
        beside[side] = (Neighbour){own, side_axis(side), IMAGE_MIRRORED,
                                   side == (int)side_low(side_axis(side)) ? -1 : 1};
    }
    for (int i = links.first; all_are_whole && i < links.end; i++) {
        const Link link = mesh->links.items[i];
        const Face *face = &mesh->faces.items[link.face];
        Neighbour *neighbour = &beside[link.side ? side_low(face->axis) : side_high(face->axis)];
        if (volume_across(mesh, link) == NO_VOLUME) {
            neighbour->image = face->is_wall ? IMAGE_MIRRORED : IMAGE_EXTENDED;
        } else {
            *neighbour = (Neighbour){volume_across(mesh, link), face->axis};
            all_are_whole = is_whole_cell(mesh, neighbour->volume);
        }
    }
    return all_are_whole;
}

static bool find_neighbours(Mesh *mesh, int own, Error *error) {
    Volume *volume = &mesh->volumes.items[own];
    Neighbour beside[SIDE_COUNT];
    bool ok = true;
    volume->is_regular = is_regular(mesh, own, beside);
    volume->neighbours.first = (int)mesh->neighbours.count;
    for (int side = 0; ok && volume->is_regular && side < SIDE_COUNT; side++) {
        ok = LIST_APPEND(mesh->neighbours, error, beside[side]);
    }
    for (int i = volume->links.first; ok && !volume->is_regular && i < volume->links.end; i++) {
        ok = add_neighbour(mesh, own, mesh->links.items[i], error);
    }
    volume->neighbours.end = (int)mesh->neighbours.count;
    if (!volume->is_regular && volume->neighbours.end > volume->neighbours.first) {
        fit_weights(&mesh->neighbours.items[volume->neighbours.first],
                    &mesh->neighbours.items[volume->neighbours.end]);
    }
    return ok;
}

// A film of gas along an open boundary has nothing to merge with, so the boundary gives way: only
// as much of it is open as the volume's size allows. See merging.c.
static void measure_confinement(const Mesh *mesh, const Grid *grid, Volume *volume) {
    double on_boundary[2] = {0, 0}, walled[2] = {0, 0};
    Moments moments = {0};
    for (int i = volume->links.first; i < volume->links.end; i++) {
        const Face *face = &mesh->faces.items[mesh->links.items[i].face];
        if (volume_across(mesh, mesh->links.items[i]) == NO_VOLUME) {
            (face->is_wall ? walled : on_boundary)[face->axis] += face->area;
        }
    }
    const double open_area = on_boundary[AXIS_X] + on_boundary[AXIS_Y];
    volume->open_share = open_area > 4 * volume->size ? 4 * volume->size / open_area : 1;
    for (int axis = 0; axis < 2; axis++) {
        const double area = walled[axis] + (1 - volume->open_share) * on_boundary[axis];
        add_moment(&moments, area / volume->size / grid_spacing(grid, axis),
                   (double[]){axis == AXIS_X, axis == AXIS_Y});
    }
    for (int i = volume->walls.first; i < volume->walls.end; i++) {
        const WallFace *wall = &mesh->walls.items[i];
        const double area = wall->area[AXIS_X] * wall->normal[AXIS_X] / grid_spacing(grid, AXIS_X) +
                            wall->area[AXIS_Y] * wall->normal[AXIS_Y] / grid_spacing(grid, AXIS_Y);
        add_moment(&moments, area / volume->size, wall->normal);
    }
    diagonalise(moments, volume->confinement, volume->narrowest);
}

// The most by which the profile can rise to a point, for rises of 1 to the neighbours.
static double extrapolation_to(const Mesh *mesh, const Volume *volume, const double offset[2]) {
    double sum = 0;
    for (int i = volume->neighbours.first; i < volume->neighbours.end; i++) {
        const double *weights = mesh->neighbours.items[i].weights;
        sum += fabs(weights[AXIS_X] * offset[AXIS_X] + weights[AXIS_Y] * offset[AXIS_Y]);
    }
    return sum;
}

static double share_of_slopes(const Mesh *mesh, const Grid *grid, const Volume *volume) {
    double furthest = 0;
    for (int i = volume->walls.first; i < volume->walls.end; i++) {
        furthest = larger(extrapolation_to(mesh, volume, mesh->walls.items[i].offset), furthest);
    }
    for (int i = volume->links.first; i < volume->links.end; i++) {
        const Link link = mesh->links.items[i];
        furthest =
            larger(extrapolation_to(mesh, volume, mesh->faces.items[link.face].offsets[link.side]),
                   furthest);
    }
    const double side = smaller(grid_spacing(grid, AXIS_X), grid_spacing(grid, AXIS_Y));
    return volume->confinement[0] * side > most_confinement ? 0
           : furthest > most_extrapolation                  ? most_extrapolation / furthest
                                                            : 1;
}

bool find_stencils(Mesh *mesh, const Problem *problem, Error *error) {
    for (int i = 0; i < mesh->band_volumes; i++) {
        Volume *volume = &mesh->volumes.items[i];
        if (!find_neighbours(mesh, i, error)) {
            return false;
        }
        measure_confinement(mesh, &problem->grid, volume);
        volume->slope_share = share_of_slopes(mesh, &problem->grid, volume);
        for (int64_t j = volume->neighbours.first; j < mesh->neighbours.count; j++) {
            double *weights = mesh->neighbours.items[j].weights;
            weights[AXIS_X] *= volume->slope_share;
            weights[AXIS_Y] *= volume->slope_share;
        }
    }
    return true;
}

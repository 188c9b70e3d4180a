#include "split2d/walls/mesh.h"

#include <stdlib.h>

#include "core/mesh/ranks.h"
#include "split2d/walls/polygons.h"
#include "split2d/walls/stencils.h"

typedef struct {
    const Problem *problem;
    const CutCells *cuts;
    Polygons found;
    const Polygon **order; // that of the members
    int *volume_of;        // each polygon
    Mesh *mesh;
    Error *error;
} Builder;

// Volumes that take the same branches lie together. Only cut cells and those beside them merge.
enum { KIND_BY_WALL, KIND_REGULAR, KIND_FRINGE };

static int kind_of(const Polygon *polygon) {
    return polygon->distance <= 1            ? KIND_BY_WALL
           : polygon->distance <= BAND_WIDTH ? KIND_REGULAR
                                             : KIND_FRINGE;
}

static int compare_members(const void *first, const void *second) {
    const Polygon *a = *(const Polygon *const *)first, *b = *(const Polygon *const *)second;
    return kind_of(a) != kind_of(b) ? kind_of(a) - kind_of(b)
           : a->group != b->group   ? a->group - b->group
                                    : (a > b) - (a < b);
}

// Of a point in a polygon's cell, from its volume's centroid.
static double offset_of(const Builder *builder, const Polygon *polygon, Axis axis, double within) {
    const Polygon *polygons = builder->found.polygons.items;
    const Volume *volume = &builder->mesh->volumes.items[builder->volume_of[polygon - polygons]];
    return polygon->shift[axis] + within - volume->centroid[axis];
}

// Of that point, above the mean over the centres of its volume's cells. Snapshots show those
// centres, so the energy that is conserved has its potential there.
static double potential_at(const Builder *builder, const Polygon *polygon, const double within[2]) {
    const Mesh *mesh = builder->mesh;
    const Volume *volume =
        &mesh->volumes.items[builder->volume_of[polygon - builder->found.polygons.items]];
    double potential = 0;
    for (int i = volume->members.first; i < volume->members.end; i++) {
        for (int axis = 0; axis < 2; axis++) {
            potential -=
                builder->order[i]->size / volume->size * volume->gravity[axis] *
                (polygon->shift[axis] - builder->order[i]->shift[axis] + within[axis] - 0.5) *
                grid_spacing(&builder->problem->grid, axis);
        }
    }
    return potential;
}

static bool add_gravity(const Builder *builder, const Polygon *polygon, Volume *volume) {
    const Problem *problem = builder->problem;
    Point point = {0};
    for (int axis = 0; axis < 2; axis++) {
        point.position[axis] = grid_coordinate(
            &problem->grid, axis, (double)polygon->cell[axis] + polygon->centroid[axis]);
    }
    for (int axis = 0; axis < 2; axis++) {
        const double gravity = formula_value(&problem->gravity[axis], &point);
        volume->gravity[axis] += polygon->size / volume->size * (gravity - volume->gravity[axis]);
        if (!isfinite(gravity)) {
            return REFUSE(builder->error, "%s: it is %g at %s", problem->gravity[axis].origin,
                          gravity, describe_position(problem, point.position).text);
        }
    }
    return true;
}

static bool add_volume(Builder *builder, Items members) {
    Mesh *mesh = builder->mesh;
    Volume volume = {members};
    double area = 0;
    bool ok = true;
    for (int i = members.first; ok && i < members.end; i++) {
        const Polygon *polygon = builder->order[i];
        builder->volume_of[polygon - builder->found.polygons.items] = (int)mesh->volumes.count;
        area += polygon->area;
        volume.size += polygon->size;
        for (int axis = 0; axis < 2; axis++) {
            volume.centroid[axis] +=
                polygon->area / area *
                (polygon->shift[axis] + polygon->centroid[axis] - volume.centroid[axis]);
        }
        ok = add_gravity(builder, polygon, &volume);
    }
    volume.per_radius = builder->problem->symmetry == SYMMETRY_AXIAL ? area / volume.size : 0;
    mesh->band_volumes += kind_of(builder->order[members.first]) != KIND_FRINGE;
    return ok && LIST_APPEND(mesh->volumes, builder->error, volume);
}

static bool add_wall(const Builder *builder, const Polygon *polygon, Chord chord, int64_t edge) {
    const Problem *problem = builder->problem;
    const double weight =
        radial_weight(problem, (double)polygon->cell[AXIS_Y] + chord_middle(&chord, AXIS_Y));
    const double across[2] = {-chord_step(&chord, AXIS_Y), chord_step(&chord, AXIS_X)};
    const double x = across[AXIS_X] * grid_spacing(&problem->grid, AXIS_Y),
                 y = across[AXIS_Y] * grid_spacing(&problem->grid, AXIS_X);
    const double larger_part = fmax(fabs(x), fabs(y)), ratio = fmin(fabs(x), fabs(y)) / larger_part;
    const double length = larger_part * sqrt(1 + ratio * ratio);
    WallFace wall = {edge, .normal = {x / length, y / length}};
    for (int axis = 0; axis < 2; axis++) {
        wall.offset[axis] = offset_of(builder, polygon, axis, chord_middle(&chord, axis));
        wall.area[axis] = weight * across[axis];
    }
    return LIST_APPEND(builder->mesh->walls, builder->error, wall);
}

static bool add_walls(const Builder *builder, const Polygon *polygon) {
    const CutCells *cuts = builder->cuts;
    const Range edges = polygon->cut
                            ? cuts->parts.items[polygon->cut->parts.first + polygon->part].edges
                            : (Range){0, 0};
    bool ok = true;
    for (int64_t i = edges.first; ok && i < edges.end; i++) {
        const CellEdge *edge = &cuts->edges.items[i];
        ok = edge->side != ON_WALL || add_wall(builder, polygon, edge->chord, i);
    }
    for (int side = 0; ok && kind_of(polygon) != KIND_FRINGE && side < SIDE_COUNT; side++) {
        ok =
            !(polygon->walls >> side & 1) || add_wall(builder, polygon, face_chord(side, 0, 1), -1);
    }
    return ok;
}

static bool add_members(const Builder *builder, Volume *volume) {
    Mesh *mesh = builder->mesh;
    bool ok = true;
    volume->walls.first = (int)mesh->walls.count;
    for (int i = volume->members.first; ok && i < volume->members.end; i++) {
        const Polygon *polygon = builder->order[i];
        Member member = {{polygon->cell[AXIS_X], polygon->cell[AXIS_Y]},
                         polygon->cut,
                         polygon->part,
                         polygon->size / volume->size,
                         .potential = potential_at(builder, polygon, (double[]){0.5, 0.5})};
        for (int axis = 0; axis < 2; axis++) {
            member.offset[axis] = offset_of(builder, polygon, axis, polygon->centroid[axis]);
        }
        ok = LIST_APPEND(mesh->members, builder->error, member) && add_walls(builder, polygon);
    }
    volume->walls.end = (int)mesh->walls.count;
    return ok;
}

static bool add_volumes(Builder *builder) {
    const int count = (int)builder->found.polygons.count;
    for (int i = 0; i < count; i++) {
        builder->order[i] = &builder->found.polygons.items[i];
    }
    qsort(builder->order, count, sizeof(const Polygon *), compare_members);
    bool ok = true;
    for (Items members = {0, 0}; ok && members.end < count;) {
        members.first = members.end;
        while (members.end < count &&
               builder->order[members.end]->group == builder->order[members.first]->group) {
            members.end++;
        }
        ok = add_volume(builder, members) &&
             add_members(builder, &builder->mesh->volumes.items[builder->mesh->volumes.count - 1]);
    }
    return ok;
}

static Face face_of(const Builder *builder, const Contact *contact) {
    Face face = {{NO_VOLUME, NO_VOLUME}, contact->axis, contact->area, contact->is_wall};
    for (int side = 0; side < 2; side++) {
        if (contact->polygons[side] >= 0) {
            const Polygon *polygon = &builder->found.polygons.items[contact->polygons[side]];
            double within[2] = {contact->middle, contact->middle};
            within[contact->axis] = contact->places[side];
            face.volumes[side] = builder->volume_of[contact->polygons[side]];
            face.offsets[side][AXIS_X] = offset_of(builder, polygon, AXIS_X, within[AXIS_X]);
            face.offsets[side][AXIS_Y] = offset_of(builder, polygon, AXIS_Y, within[AXIS_Y]);
            face.potential_drops[side] = -potential_at(builder, polygon, within);
        }
    }
    return face;
}

static bool add_faces(const Builder *builder, bool of_seam) {
    Mesh *mesh = builder->mesh;
    bool ok = true;
    mesh->first_seam_face = (int)mesh->faces.count;
    for (int64_t i = 0; ok && i < builder->found.contacts.count; i++) {
        const Face face = face_of(builder, &builder->found.contacts.items[i]);
        const int low = face.volumes[0], high = face.volumes[1];
        const bool is_needed = low != high && (is_in_band(mesh, low) || is_in_band(mesh, high));
        if (is_needed && (index_max(low, high) >= mesh->band_volumes) == of_seam) {
            ok = LIST_APPEND(mesh->faces, builder->error, face);
        }
    }
    return ok;
}

// Sorts the faces' sides by their volumes.
static bool add_links(Mesh *mesh, Error *error) {
    Volume *volumes = mesh->volumes.items;
    for (int64_t i = 0; i < 2 * mesh->faces.count; i++) {
        const int volume = mesh->faces.items[i / 2].volumes[i % 2];
        if (volume != NO_VOLUME) {
            volumes[volume].links.end++;
        }
    }
    for (Volume *volume = volumes; volume < volumes + mesh->volumes.count; volume++) {
        const int first = (int)mesh->links.count;
        mesh->links.count += volume->links.end;
        volume->links = (Items){first, first};
    }
    mesh->links.items = allocate(mesh->links.count, sizeof(Link), error);
    for (int i = 0; mesh->links.items && i < 2 * mesh->faces.count; i++) {
        const int volume = mesh->faces.items[i / 2].volumes[i % 2];
        if (volume != NO_VOLUME) {
            mesh->links.items[volumes[volume].links.end++] = (Link){i / 2, i % 2};
        }
    }
    return mesh->links.items != NULL;
}

bool mesh_create(Mesh *mesh, const Problem *problem, const Solution *solution, Error *error) {
    Builder builder = {problem, &solution->cuts, .mesh = mesh, .error = error};
    const Polygons *found = &builder.found;
    const bool ok =
        polygons_find(&builder.found, problem, solution, error) && polygons_merge(found, error) &&
        (builder.order = allocate(found->polygons.count, sizeof(const Polygon *), error)) &&
        (builder.volume_of = allocate(found->polygons.count, sizeof(int), error)) &&
        add_volumes(&builder) && add_faces(&builder, false) && add_faces(&builder, true) &&
        add_links(mesh, error) && find_stencils(mesh, problem, error);
    polygons_free(&builder.found);
    free(builder.order);
    free(builder.volume_of);
    return ranks_agree(ok, error);
}

void mesh_free(Mesh *mesh) {
    free(mesh->members.items);
    free(mesh->volumes.items);
    free(mesh->faces.items);
    free(mesh->links.items);
    free(mesh->neighbours.items);
    free(mesh->walls.items);
}

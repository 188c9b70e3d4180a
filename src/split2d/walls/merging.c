// A control volume's stable step goes with its size over its open area, and a whole cell has a
// quarter. So a polygon with less joins the neighbour across its longest face, until the group has
// as much. Along a straight wall, those are exactly the polygons below half a cell. In a narrow gap
// the faces shrink with the polygons. The walls then use up one axis's share of the step, so a
// group below half a cell needs the half that a line of cells has.
#include "split2d/walls/polygons.h"

#include <stdlib.h>

// A cell that has lost less to a tip or a speck is within a third of a whole cell's limit, and its
// whole neighbours make up for that.
static const double large_area = 0.75;
// Rounding must not decide for a wall through two nodes, or between equal faces.
static const double rounding = 1e-9;

typedef struct {
    double area, size, open_area;
    double longest; // face to another group
    int beyond;     // a polygon across that face
} Group;

static int root_of(Polygon *polygons, int index) {
    while (polygons[index].group != index) {
        index = polygons[index].group = polygons[polygons[index].group].group;
    }
    return index;
}

static void add_contact(const Polygon *polygons, const Contact *contact, int side, Group *groups) {
    const int own = contact->polygons[side], other = contact->polygons[!side];
    if (own < 0 || contact->is_wall ||
        (other >= 0 && polygons[own].group == polygons[other].group)) {
        return;
    }
    Group *group = &groups[polygons[own].group];
    const double length = contact->length * (1 + rounding * contact->axis);
    group->open_area += contact->area;
    if (other >= 0 && length > group->longest) {
        group->longest = length;
        group->beyond = other;
    }
}

static void measure_groups(const Polygons *found, Group *groups) {
    Polygon *polygons = found->polygons.items;
    for (int i = 0; i < found->polygons.count; i++) {
        groups[i] = (Group){0};
        polygons[i].group = root_of(polygons, i);
        groups[polygons[i].group].area += polygons[i].area;
        groups[polygons[i].group].size += polygons[i].size;
    }
    for (int64_t i = 0; i < 2 * found->contacts.count; i++) {
        add_contact(polygons, &found->contacts.items[i / 2], (int)(i % 2), groups);
    }
}

// All choose at once, so the result does not depend on their order. False if none is left to join.
static bool join_small_groups(const Polygons *found, const Group *groups) {
    Polygon *polygons = found->polygons.items;
    bool has_joined = false;
    for (int i = 0; i < found->polygons.count; i++) {
        const Group *group = &groups[i];
        const double least_ratio = group->area < 0.5 * (1 - rounding) ? 0.5
                                   : group->area < large_area         ? 0.25
                                                                      : 0;
        if (group->longest > 0 && group->size < (1 - rounding) * least_ratio * group->open_area) {
            const int own = root_of(polygons, i), other = root_of(polygons, group->beyond);
            polygons[index_max(own, other)].group = (int)index_min(own, other);
            has_joined = true;
        }
    }
    return has_joined;
}

// False if the contact places no further polygon.
static bool pass_shift(Polygon *polygons, const Contact *contact) {
    if (contact->polygons[0] < 0 || contact->polygons[1] < 0) {
        return false;
    }
    Polygon *low = &polygons[contact->polygons[0]], *high = &polygons[contact->polygons[1]];
    const bool goes_up = isnan(high->shift[0]);
    if (low->group != high->group || goes_up == (bool)isnan(low->shift[0])) {
        return false;
    }
    for (int axis = 0; axis < 2; axis++) {
        const double step =
            axis == (int)contact->axis ? contact->places[0] - contact->places[1] : 0;
        *(goes_up ? &high->shift[axis] : &low->shift[axis]) =
            goes_up ? low->shift[axis] + step : high->shift[axis] - step;
    }
    return true;
}

static void find_shifts(const Polygons *found) {
    Polygon *polygons = found->polygons.items;
    for (int i = 0; i < found->polygons.count; i++) {
        polygons[i].shift[0] = polygons[i].group == i ? 0 : NAN;
    }
    for (bool goes_on = true; goes_on;) {
        goes_on = false;
        for (int64_t i = 0; i < found->contacts.count; i++) {
            goes_on |= pass_shift(polygons, &found->contacts.items[i]);
        }
    }
}

bool polygons_merge(const Polygons *found, Error *error) {
    Group *groups = allocate(found->polygons.count, sizeof *groups, error);
    if (!groups) {
        return false;
    }
    do {
        measure_groups(found, groups);
    } while (join_small_groups(found, groups));
    find_shifts(found);
    free(groups);
    return true;
}

#include "split2d/walls/polygons.h"

#include <stdlib.h>

#include "core/mesh/ranks.h"

typedef struct {
    int64_t index;     // in the grid, row by row
    int distance;      // from the nearest cut cell, counting a diagonal step as one
    int first_polygon; // -1 if it is solid
} NearCell;

typedef struct {
    const Problem *problem;
    const Solution *solution;
    LIST_OF(NearCell) cells;
    Polygons *found;
    Error *error;
} Search;

static int compare_indices(const void *first, const void *second) {
    const NearCell *a = first, *b = second;
    return (a->index > b->index) - (a->index < b->index);
}

static void place_of(const Search *search, const NearCell *near, int64_t cell[2]) {
    cell[AXIS_X] = near->index % search->problem->grid.cells[AXIS_X];
    cell[AXIS_Y] = near->index / search->problem->grid.cells[AXIS_X];
}

static NearCell near_cell(const Search *search, const int64_t cell[2], int distance) {
    return (NearCell){box_index(grid_box(&search->problem->grid), cell[AXIS_X], cell[AXIS_Y]),
                      distance};
}

static void drop_repeats(Search *search) {
    NearCell *cells = search->cells.items;
    int64_t kept = 0;
    qsort(cells, search->cells.count, sizeof *cells, compare_indices);
    for (int64_t i = 1; i < search->cells.count; i++) {
        if (cells[i].index != cells[kept].index) {
            cells[++kept] = cells[i];
        }
        cells[kept].distance = (int)index_min(cells[kept].distance, cells[i].distance);
    }
    search->cells.count = kept + 1;
}

static bool widen_along(Search *search, Axis axis, int distance) {
    bool ok = true;
    for (int64_t i = 0, count = search->cells.count; ok && i < 2 * count; i++) {
        int64_t cell[2], next[2];
        place_of(search, &search->cells.items[i / 2], cell);
        ok = !wrapped_cell_beside(search->problem, cell, i % 2 ? side_high(axis) : side_low(axis),
                                  next) ||
             LIST_APPEND(search->cells, search->error, near_cell(search, next, distance));
    }
    if (search->cells.count > 0) {
        drop_repeats(search);
    }
    return ok;
}

static bool find_near_cells(Search *search) {
    const CutCells *cuts = &search->solution->cuts;
    bool ok = true;
    for (int64_t i = 0; ok && i < cuts->cells.count; i++) {
        ok = LIST_APPEND(search->cells, search->error,
                         near_cell(search, cuts->cells.items[i].place, 0));
    }
    for (int distance = 1; ok && distance <= BAND_WIDTH + 1; distance++) {
        ok = widen_along(search, AXIS_X, distance) && widen_along(search, AXIS_Y, distance);
    }
    return ok;
}

static bool add_polygons(Search *search, NearCell *near, bool is_solid) {
    const CutCells *cuts = &search->solution->cuts;
    const Part whole = {.area = 1, .centroid = {0.5, 0.5}};
    Polygon polygon = {.distance = near->distance};
    place_of(search, near, polygon.cell);
    polygon.cut = cut_cell_at(cuts, polygon.cell);
    const int64_t count = polygon.cut ? range_length(polygon.cut->parts) : !is_solid;
    near->first_polygon = count ? (int)search->found->polygons.count : -1;
    bool ok = true;
    for (; ok && polygon.part < count; polygon.part++) {
        const Part *part =
            polygon.cut ? &cuts->parts.items[polygon.cut->parts.first + polygon.part] : &whole;
        polygon.area = part->area;
        polygon.size = part_volume(search->problem, part, polygon.cell[AXIS_Y]);
        polygon.centroid[AXIS_X] = part->centroid[AXIS_X];
        polygon.centroid[AXIS_Y] = part->centroid[AXIS_Y];
        polygon.group = (int)search->found->polygons.count;
        ok = LIST_APPEND(search->found->polygons, search->error, polygon);
    }
    return ok;
}

static bool find_polygons(Search *search) {
    const int64_t count = search->cells.count;
    double *solid = allocate(count, sizeof *solid, search->error);
    bool ok = ranks_agree(solid != NULL, search->error);
    for (int64_t i = 0; ok && i < count; i++) {
        int64_t cell[2];
        place_of(search, &search->cells.items[i], cell);
        solid[i] = field_is_solid_at(&search->solution->cells, cell);
    }
    if (ok) {
        ranks_max(solid, count);
    }
    for (int64_t i = 0; ok && i < count; i++) {
        ok = add_polygons(search, &search->cells.items[i], solid[i] > 0);
    }
    free(solid);
    return ok;
}

static bool boundary_is_wall(const Problem *problem, const int64_t cell[2], Side side) {
    const Point point = ghost_point(&problem->grid, side, cell[axis_across(side_axis(side))], 1, 0);
    return formulas_choice(&problem->formulas, side, &point).kind == CHOSEN_WALL;
}

static bool add_contact(Search *search, int own, const CellEdge *edge, int other) {
    const Problem *problem = search->problem;
    const int64_t *cell = search->found->polygons.items[own].cell;
    const Axis axis = chord_step(&edge->chord, AXIS_X) == 0 ? AXIS_X : AXIS_Y;
    const double step = chord_step(&edge->chord, axis_across(axis)), place = edge->chord.from[axis];
    const bool is_high = (step > 0) == (axis == AXIS_X); // the fluid lies on its left
    const double length = fabs(step),
                 height = (double)cell[AXIS_Y] + chord_middle(&edge->chord, AXIS_Y);
    return LIST_APPEND(search->found->contacts, search->error,
                       (Contact){{is_high ? own : other, is_high ? other : own},
                                 axis,
                                 chord_middle(&edge->chord, axis_across(axis)),
                                 {is_on_face(edge) ? 1 : place, is_on_face(edge) ? 0 : place},
                                 length,
                                 length * radial_weight(problem, height),
                                 other < 0 && boundary_is_wall(problem, cell, edge->side)});
}

// Each contact is added once: by a cut cell if only one of the two is, and else by the lower.
static bool follow_edge(Search *search, int own, const CellEdge *edge) {
    Polygon *polygons = search->found->polygons.items, *polygon = &polygons[own];
    int64_t next[2];
    if (edge->side == BETWEEN_PARTS) {
        return polygon->part > 0 || add_contact(search, own, edge, own + 1);
    }
    if (!wrapped_cell_beside(search->problem, polygon->cell, edge->side, next)) {
        return add_contact(search, own, edge, -1);
    }
    const NearCell key = near_cell(search, next, 0),
                   *near = bsearch(&key, search->cells.items, search->cells.count, sizeof key,
                                   compare_indices);
    if (!near || near->first_polygon < 0) {
        polygon->walls |= 1U << edge->side;
        return true;
    }
    const bool adds = !polygon->cut == !polygons[near->first_polygon].cut
                          ? edge->side == (int)side_high(side_axis(edge->side))
                          : polygon->cut != NULL;
    return !adds || add_contact(search, own, edge, near->first_polygon + edge->part);
}

static bool add_contacts(Search *search, int own) {
    const CutCells *cuts = &search->solution->cuts;
    const Polygon *polygon = &search->found->polygons.items[own];
    const Range edges = polygon->cut
                            ? cuts->parts.items[polygon->cut->parts.first + polygon->part].edges
                            : (Range){0, SIDE_COUNT};
    bool ok = true;
    for (int64_t i = edges.first; ok && i < edges.end; i++) {
        const CellEdge edge =
            polygon->cut ? cuts->edges.items[i] : (CellEdge){face_chord(i, 0, 1), (int)i};
        ok = edge.side == ON_WALL || follow_edge(search, own, &edge);
    }
    return ok;
}

bool polygons_find(Polygons *found, const Problem *problem, const Solution *solution,
                   Error *error) {
    Search search = {problem, solution, .found = found, .error = error};
    bool ok = ranks_agree(find_near_cells(&search), error) && find_polygons(&search);
    for (int i = 0; ok && i < found->polygons.count; i++) {
        ok = add_contacts(&search, i);
    }
    free(search.cells.items);
    return ok;
}

void polygons_free(Polygons *found) {
    free(found->polygons.items);
    free(found->contacts.items);
}

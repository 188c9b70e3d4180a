#include "core/geometry/cut_search.h"

#include <stdlib.h>

#include "core/geometry/wall.h"
#include "core/mesh/ranks.h"

typedef struct {
    const Problem *problem;
    // The cells near a wall or a periodic seam, even if they are whole or solid. Their edges are
    // not yet matched.
    CutCells near;
    CutCells *cuts;
    double first_crowded; // as in note_cell
    Error *error;
} Search;

static bool add_shape(Search *search, CutCell *cell, const CellShape *shape) {
    CutCells *near = &search->near;
    if (shape->is_crowded) {
        note_cell(search->problem, cell->place, &search->first_crowded);
    }
    cell->parts = (Range){near->parts.count, near->parts.count + shape->part_count};
    cell->fraction = shape->is_whole;
    bool ok = true;
    for (int i = 0; ok && i < shape->part_count; i++) {
        Part part = shape->parts[i];
        const Range edges = part.edges;
        part.edges = (Range){near->edges.count, near->edges.count + range_length(edges)};
        ok = LIST_APPEND(near->parts, search->error, part);
        for (int64_t j = edges.first; ok && j < edges.end; j++) {
            ok = LIST_APPEND(near->edges, search->error, shape->edges[j]);
        }
    }
    return ok;
}

static bool find_shapes(Search *search) {
    enum { BATCH = 1024, FEW = 64 };
    const int64_t total = search->near.cells.count;
    CellShape *shapes = allocate(index_min(total, BATCH), sizeof *shapes, search->error);
    bool ok = shapes != NULL;
    for (int64_t first = 0; ok && first < total; first += BATCH) {
        CutCell *cells = &search->near.cells.items[first];
        const int64_t count = index_min(total - first, BATCH);
#pragma omp parallel for schedule(dynamic, 16) if (count > FEW)
        for (int64_t i = 0; i < count; i++) {
            find_cell_shape(search->problem, cells[i].place, &shapes[i]);
        }
        for (int64_t i = 0; ok && i < count; i++) {
            ok = add_shape(search, &cells[i], &shapes[i]);
        }
    }
    free(shapes);
    return ok;
}

// The solid need not be periodic, so a cell on a seam may be cut by what lies across it.
static bool is_near_seam(const Problem *problem, Axis axis, Range cells) {
    return problem->periodic[axis] &&
           (cells.first <= 1 || cells.end >= problem->grid.cells[axis] - 1);
}

static bool search_row(Search *search, int64_t row, Range columns) {
    const Problem *problem = search->problem;
    const Box box = {{columns, {row, row + 1}}};
    if (!is_near_seam(problem, AXIS_X, columns) && !is_near_seam(problem, AXIS_Y, box.rows) &&
        cells_are_uncut(problem, box, 1)) {
        return true;
    }
    return range_length(columns) == 1
               ? LIST_APPEND(search->near.cells, search->error, (CutCell){{columns.first, row}})
               : search_row(search, row, range_share(columns, 0, 2)) &&
                     search_row(search, row, range_share(columns, 1, 2));
}

static bool apply_mask(Search *search, const Field *mask) {
    CutCell *cells = search->near.cells.items;
    const int64_t count = search->near.cells.count;
    double *solid = allocate(count, sizeof *solid, search->error);
    const bool ok = ranks_agree(solid != NULL, search->error);
    for (int64_t i = 0; ok && i < count; i++) {
        solid[i] = field_is_solid_at(mask, cells[i].place);
    }
    if (ok) {
        ranks_max(solid, count);
    }
    for (int64_t i = 0; ok && i < count; i++) {
        cells[i].parts.end = solid[i] > 0 ? cells[i].parts.first : cells[i].parts.end;
    }
    free(solid);
    return ok;
}

// NULL at a boundary, and for a cell that is far from any wall.
static const CutCell *near_cell_beside(const Search *search, const CutCell *cell, Side side) {
    int64_t next[2];
    return wrapped_cell_beside(search->problem, cell->place, side, next)
               ? cut_cell_at(&search->near, next)
               : NULL;
}

// The first open edge on one side of a cell that ends beyond `place`, or NULL.
static const CellEdge *next_opening(const CutCells *near, const CutCell *cell, int side,
                                    double place, int *part) {
    const CellEdge *found = NULL;
    for (int64_t i = cell->parts.first; i < cell->parts.end; i++) {
        const Range edges = near->parts.items[i].edges;
        for (int64_t j = edges.first; j < edges.end; j++) {
            const CellEdge *edge = &near->edges.items[j];
            if (edge->side == side && edge_end(edge) > place &&
                (!found || edge_first(edge) < edge_first(found))) {
                found = edge;
                *part = (int)(i - cell->parts.first);
            }
        }
    }
    return found;
}

static bool is_wholly_open(const Search *search, const CutCell *cell, int side) {
    int part;
    const CellEdge *edge = next_opening(&search->near, cell, side, 0, &part);
    return edge && edge_first(edge) == 0 && edge_end(edge) == 1;
}

// A whole cell beside solid ones is not cut: the sweeps mirror it.
static bool is_cut(const Search *search, const CutCell *cell) {
    bool found = cell->fraction < 1;
    for (int side = 0; !found && side < SIDE_COUNT; side++) {
        const CutCell *next = near_cell_beside(search, cell, side);
        found = next && range_length(next->parts) > 0 &&
                !(is_wholly_open(search, cell, side) && is_wholly_open(search, next, side ^ 1));
    }
    return found && range_length(cell->parts) > 0;
}

static bool add_on_face(Search *search, Side face, double first, double end, int side, int part) {
    return end <= first || LIST_APPEND(search->cuts->edges, search->error,
                                       (CellEdge){face_chord(face, first, end), side, part});
}

// A face is open where both of its cells have it so. The rest of an open edge becomes wall.
static bool add_matched_edge(Search *search, const CutCell *cell, const CellEdge *edge) {
    const CutCell *next = is_on_face(edge) ? near_cell_beside(search, cell, edge->side) : NULL;
    if (!next) {
        return LIST_APPEND(search->cuts->edges, search->error, *edge);
    }
    bool ok = true;
    for (double place = edge_first(edge), last = edge_end(edge); ok && place < last;) {
        int part = 0;
        const CellEdge *other = next_opening(&search->near, next, edge->side ^ 1, place, &part);
        const double opens = other ? fmin(fmax(edge_first(other), place), last) : last,
                     closes = other ? fmin(edge_end(other), last) : last;
        ok = add_on_face(search, edge->side, place, opens, ON_WALL, 0) &&
             add_on_face(search, edge->side, opens, closes, edge->side, part);
        place = closes;
    }
    return ok;
}

static bool add_cut_cell(Search *search, const CutCell *near) {
    CutCells *cuts = search->cuts;
    CutCell cut = {{near->place[AXIS_X], near->place[AXIS_Y]},
                   {cuts->parts.count, cuts->parts.count + range_length(near->parts)},
                   .first_stored = cuts->stored_parts};
    bool ok = true;
    for (int64_t i = near->parts.first; ok && i < near->parts.end; i++) {
        Part part = search->near.parts.items[i];
        const int64_t first = cuts->edges.count;
        for (int64_t j = part.edges.first; ok && j < part.edges.end; j++) {
            ok = add_matched_edge(search, near, &search->near.edges.items[j]);
        }
        part.edges = (Range){first, cuts->edges.count};
        cut.fraction += part.area;
        cut.volume += part_volume(search->problem, &part, cut.place[AXIS_Y]);
        ok = ok && LIST_APPEND(cuts->parts, search->error, part);
    }
    cuts->stored_parts += is_parted(&cut) ? range_length(cut.parts) : 0;
    return ok && LIST_APPEND(cuts->cells, search->error, cut);
}

bool cut_cells_find(CutCells *cuts, const Problem *problem, const Field *mask, Warnings *warnings,
                    Error *error) {
    const Box grid = grid_box(&problem->grid);
    Search search = {problem, .cuts = cuts, .first_crowded = -INFINITY, .error = error};
    bool ok = true;
    for (int64_t row = 0; ok && row < grid.rows.end; row++) {
        ok = search_row(&search, row, grid.columns);
    }
    ok = ranks_agree(ok && find_shapes(&search), error) && (!mask || apply_mask(&search, mask));
    for (int64_t i = 0; ok && i < search.near.cells.count; i++) {
        const CutCell *cell = &search.near.cells.items[i];
        ok = !is_cut(&search, cell) || add_cut_cell(&search, cell);
    }
    cut_cells_free(&search.near);
    if (isfinite(search.first_crowded)) {
        WARN(warnings, unresolved_solid, problem->solid.origin, MAX_OPENINGS,
             describe_noted_cell(problem, search.first_crowded).text);
    }
    return ranks_agree(ok, error);
}

void cut_cells_free(CutCells *cuts) {
    free(cuts->cells.items);
    free(cuts->parts.items);
    free(cuts->edges.items);
    free(cuts->gas.parted);
    free(cuts->gas.on_edges);
    wall_free(cuts->wall);
}

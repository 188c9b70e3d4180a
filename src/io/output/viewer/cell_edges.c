#include "io/output/viewer/cell_edges.h"

#include <stdlib.h>

typedef struct {
    OwnedEdges *edges;
    const Grid *grid;
    const SolidRuns *solids;
    const CutCells *cuts;
    Error *error;
} Listing;

static bool is_solid(const Listing *listing, int64_t column, int64_t row) {
    return solid_runs_hold(listing->solids, listing->grid, column, row);
}

static bool is_fluid(const Listing *listing, const int64_t cell[2]) {
    return box_holds(grid_box(listing->grid), cell) &&
           !is_solid(listing, cell[AXIS_X], cell[AXIS_Y]);
}

static bool add_edge(const Listing *listing, const int64_t owner[2], const int64_t cell[2],
                     Chord chord, bool starts_apart) {
    for (int axis = 0; axis < 2; axis++) {
        chord.from[axis] += (double)cell[axis];
        chord.to[axis] += (double)cell[axis];
    }
    return LIST_APPEND(
        *listing->edges, listing->error,
        (OwnedEdge){cell_number(listing->grid, owner[AXIS_X], owner[AXIS_Y]), chord, starts_apart});
}

// Whether two solid cells meet at a lower corner of this one, 0 on the left and 1 on the right.
// The fluid cell diagonally below then lies on the other side of a staircase.
static bool has_closed_corner(const Listing *listing, const int64_t cell[2], int64_t corner) {
    const int64_t beside = cell[AXIS_X] + 2 * corner - 1, below = cell[AXIS_Y] - 1;
    return is_solid(listing, beside, cell[AXIS_Y]) && is_solid(listing, cell[AXIS_X], below) &&
           is_fluid(listing, (int64_t[]){beside, below});
}

// A cell may be added more than once.
static bool add_whole_cell(const Listing *listing, const int64_t cell[2]) {
    bool ok = true;
    for (Side side = 0; ok && side < SIDE_COUNT; side++) {
        const Chord chord = face_chord(side, 0, 1);
        ok = add_edge(listing, cell, cell, chord,
                      chord.from[AXIS_Y] == 0 &&
                          has_closed_corner(listing, cell, (int64_t)chord.from[AXIS_X]));
    }
    return ok;
}

static bool add_part(const Listing *listing, const int64_t owner[2], const CutCell *cut,
                     const Part *part) {
    bool ok = cut_cell_at(listing->cuts, owner) || add_whole_cell(listing, owner);
    for (int64_t i = part->edges.first; ok && i < part->edges.end; i++) {
        ok = add_edge(listing, owner, cut->place, listing->cuts->edges.items[i].chord, false);
    }
    return ok;
}

// The cell with one gas that lies across a part's longest opening; or with `is_indirect`, the one
// that the part there has so. False if there is none.
static bool find_host(const Listing *listing, const CutCell *cut, const Part *part,
                      bool is_indirect, int64_t host[2]) {
    const Part *parts = listing->cuts->parts.items;
    double longest = 0;
    for (int64_t i = part->edges.first; i < part->edges.end; i++) {
        const CellEdge *edge = &listing->cuts->edges.items[i];
        if (!is_on_face(edge) || chord_length(&edge->chord) <= longest) {
            continue;
        }
        const Axis axis = side_axis(edge->side);
        int64_t next[2] = {cut->place[AXIS_X], cut->place[AXIS_Y]};
        next[axis] += edge->side == (int)side_high(axis) ? 1 : -1;
        const CutCell *other = cut_cell_at(listing->cuts, next);
        if (is_fluid(listing, next) &&
            (!is_parted(other) ||
             (is_indirect &&
              find_host(listing, other, &parts[other->parts.first + edge->part], false, next)))) {
            longest = chord_length(&edge->chord);
            host[AXIS_X] = next[AXIS_X];
            host[AXIS_Y] = next[AXIS_Y];
        }
    }
    return longest > 0;
}

// A part that finds no neighbour stays in its cell, if the cell's value is mostly its own.
static bool add_cut_cell(const Listing *listing, const CutCell *cut) {
    const Part *kept = NULL;
    bool ok = true;
    for (int64_t i = cut->parts.first; ok && i < cut->parts.end; i++) {
        const Part *part = &listing->cuts->parts.items[i];
        int64_t host[2] = {0, 0};
        if (is_parted(cut) && (find_host(listing, cut, part, false, host) ||
                               find_host(listing, cut, part, true, host))) {
            ok = add_part(listing, host, cut, part);
        } else if (part->area > 0.5 * cut->fraction) {
            kept = part;
        }
    }
    return ok && (kept ? add_part(listing, cut->place, cut, kept)
                       : add_edge(listing, cut->place, cut->place, (Chord){0}, false));
}

// Such a cell lies at an end of a run of solid ones.
static bool add_cells_with_closed_corners(const Listing *listing, Range run) {
    const int64_t across = listing->grid->cells[AXIS_X], row = run.first / across;
    bool ok = true;
    for (int corner = 0; ok && corner < 2; corner++) {
        const int64_t cell[2] = {(corner ? run.first - 1 : run.end) - row * across, row};
        if (is_fluid(listing, cell) && has_closed_corner(listing, cell, corner) &&
            !cut_cell_at(listing->cuts, cell)) {
            ok = add_whole_cell(listing, cell);
        }
    }
    return ok;
}

static int compare_edges(const void *first, const void *second) {
    const OwnedEdge *a = first, *b = second;
    const int order = (a->owner > b->owner) - (a->owner < b->owner);
    const int by_start = order ? order : compare_points(a->chord.from, b->chord.from);
    return by_start ? by_start : compare_points(a->chord.to, b->chord.to);
}

static void sort_and_drop_repeats(OwnedEdges *edges) {
    int64_t kept = 0;
    if (edges->count > 0) {
        qsort(edges->items, edges->count, sizeof *edges->items, compare_edges);
    }
    for (int64_t i = 0; i < edges->count; i++) {
        if (kept == 0 || compare_edges(&edges->items[kept - 1], &edges->items[i]) != 0) {
            edges->items[kept++] = edges->items[i];
        }
    }
    edges->count = kept;
}

bool cell_edges_list(OwnedEdges *edges, const Grid *grid, const SolidRuns *solids,
                     const CutCells *cuts, Error *error) {
    const Listing listing = {edges, grid, solids, cuts, error};
    bool ok = true;
    for (int64_t i = 0; ok && i < cuts->cells.count; i++) {
        const CutCell *cut = &cuts->cells.items[i];
        ok = !is_fluid(&listing, cut->place) || add_cut_cell(&listing, cut);
    }
    for (int64_t i = 0; ok && i < solids->count; i++) {
        ok = add_cells_with_closed_corners(&listing, solids->items[i]);
    }
    sort_and_drop_repeats(edges);
    return ok;
}

#include "io/output/viewer/wall_lines.h"

#include <stdlib.h>

#include "core/mesh/ranks.h"
#include "io/output/viewer/cell_edges.h"

// Ends are compared on a lattice of this many steps to a cell, which is far coarser than their
// rounding and far finer than the thinnest solid that is resolved.
static const double lattice = 1 << 20;

bool wall_lines_gather(WallLines *lines, const Wall *wall, Error *error) {
    lines->count = wall->total;
    lines->columns = allocate(lines->count, PIECE_COLUMNS * sizeof(double), error);
    if (!ranks_agree(lines->columns != NULL, error)) {
        return false;
    }
    for (int64_t i = 0; i < range_length(wall->own); i++) {
        wall_place_piece(&wall->pieces[i], lines->count, lines->columns + wall->own.first + i);
    }
    for (int64_t i = 0; i < PIECE_COLUMNS * lines->count; i++) {
        lines->columns[i] +=
            0; // one rank must lose the sign of a zero, as the sum over several does
    }
    ranks_sum(lines->columns, PIECE_COLUMNS * lines->count);
    return true;
}

bool wall_lines_read(WallLines *lines, Hdf5File *snapshot) {
    for (int column = 0; snapshot->ok && column < PIECE_COLUMNS; column++) {
        Extent shape;
        const hid_t dataset = hdf5_open_dataset(snapshot, wall_datasets[column], &shape);
        if (column == 0) {
            lines->count = (int64_t)shape.count[0];
            lines->columns =
                allocate(lines->count, PIECE_COLUMNS * sizeof(double), snapshot->error);
        }
        if (hdf5_require(snapshot, lines->columns != NULL) &&
            hdf5_check(snapshot, shape.rank == 1 ? 0 : -1)) {
            hdf5_read(snapshot, dataset, H5T_NATIVE_DOUBLE, (Extent){1, {0}, {lines->count}},
                      lines->columns + column * lines->count);
        }
    }
    return snapshot->ok;
}

typedef struct {
    double place[2], point[2]; // on the lattice, and in truth
    int64_t index;             // twice its piece's, and one more for the piece's end
} End;

static End end_of(const WallLines *lines, const Grid *grid, int64_t index) {
    const double *piece = lines->columns + index / 2;
    const double half = (index % 2 ? 0.5 : -0.5) * piece[PIECE_LENGTH * lines->count];
    End end = {
        .point = {piece[PIECE_X * lines->count] + half * piece[PIECE_NORMAL_Y * lines->count],
                  piece[PIECE_Y * lines->count] - half * piece[PIECE_NORMAL_X * lines->count]},
        .index = index};
    for (int axis = 0; axis < 2; axis++) {
        end.place[axis] =
            round((end.point[axis] - grid->min[axis]) / grid_spacing(grid, axis) * lattice);
    }
    return end;
}

static int compare_ends(const void *first, const void *second) {
    const End *a = first, *b = second;
    const int order = compare_points(a->place, b->place);
    return order ? order : (a->index > b->index) - (a->index < b->index);
}

// Where two walls touch, each keeps to its own fluid by taking the sharpest turn to the left.
static double left_turn(const WallLines *lines, const End *in, const End *out) {
    const double *a = lines->normals[in->index / 2], *b = lines->normals[out->index / 2];
    const double sine = a[AXIS_X] * b[AXIS_Y] - a[AXIS_Y] * b[AXIS_X],
                 cosine = a[AXIS_X] * b[AXIS_X] + a[AXIS_Y] * b[AXIS_Y];
    return sine > 0 ? 1 - cosine : cosine - 1;
}

static int64_t *node_of(const WallLines *lines, const End *end) {
    return &lines->ends[end->index / 2][end->index % 2];
}

static void add_node(WallLines *lines, const End *end) {
    *node_of(lines, end) = lines->node_count;
    lines->nodes[lines->node_count][AXIS_X] = end->point[AXIS_X];
    lines->nodes[lines->node_count++][AXIS_Y] = end->point[AXIS_Y];
}

// Each piece that ends at a place shares its node with one that starts there.
static void join_at_one_place(WallLines *lines, const End *first, const End *end) {
    for (const End *in = first; in < end; in++) {
        const End *best = NULL;
        for (const End *out = first; in->index % 2 && out < end; out++) {
            if (out->index % 2 == 0 && *node_of(lines, out) < 0 &&
                (!best || left_turn(lines, in, out) > left_turn(lines, in, best))) {
                best = out;
            }
        }
        if (best) {
            add_node(lines, in);
            *node_of(lines, best) = *node_of(lines, in);
        }
    }
    for (const End *loose = first; loose < end; loose++) {
        if (*node_of(lines, loose) < 0) {
            add_node(lines, loose);
        }
    }
}

bool wall_lines_join(WallLines *lines, const Grid *grid, Error *error) {
    const int64_t count = 2 * lines->count;
    End *ends = allocate(count, sizeof *ends, error);
    lines->nodes = allocate(count, sizeof *lines->nodes, error);
    lines->normals = allocate(lines->count, sizeof *lines->normals, error);
    lines->ends = allocate(lines->count, sizeof *lines->ends, error);
    const bool ok = ends && lines->nodes && lines->normals && lines->ends;
    for (int64_t i = 0; ok && i < count; i++) {
        ends[i] = end_of(lines, grid, i);
        *node_of(lines, &ends[i]) = -1;
        lines->normals[i / 2][i % 2] =
            lines->columns[(PIECE_NORMAL_X + i % 2) * lines->count + i / 2];
    }
    if (ok) {
        qsort(ends, count, sizeof *ends, compare_ends);
    }
    for (int64_t first = 0, end = 0; ok && first < count; first = end) {
        do {
            end++;
        } while (end < count && compare_points(ends[first].place, ends[end].place) == 0);
        join_at_one_place(lines, ends + first, ends + end);
    }
    free(ends);
    return ok;
}

void wall_lines_free(WallLines *lines) {
    free(lines->columns);
    free(lines->nodes);
    free(lines->normals);
    free(lines->ends);
}

#include "core/geometry/wall.h"

#include <stdlib.h>
#include <string.h>

#include "core/mesh/ranks.h"

// The pieces are listed twice: first to count them, and then to store them.
typedef struct {
    const Problem *problem;
    const Field *field;
    const CutCells *cuts;
    WallPiece *pieces; // NULL while counting
    int64_t count;
} Listing;

static bool has_gas_beside(const Listing *listing, const int64_t cell[2], Side side,
                           int64_t next[2]) {
    return cell_beside(listing->problem, cell, side, next) &&
           !isnan(field_get_wrapped(listing->field, &listing->problem->grid, next).q[DENSITY]);
}

static WallPiece piece_of(const Listing *listing, const int64_t cell[2], const Chord *chord) {
    const Problem *problem = listing->problem;
    const Grid *grid = &problem->grid;
    WallPiece piece = {.cell = {cell[AXIS_X], cell[AXIS_Y]}};
    double step[2];
    for (int axis = 0; axis < 2; axis++) {
        const double corner = (double)index_wrap(cell[axis], grid->cells[axis]);
        piece.middle[axis] = axis < grid->dimensions
                                 ? grid_coordinate(grid, axis, corner + chord_middle(chord, axis))
                                 : 0;
        step[axis] = chord_step(chord, axis) * grid_spacing(grid, axis);
    }
    piece.length = sqrt(step[AXIS_X] * step[AXIS_X] + step[AXIS_Y] * step[AXIS_Y]);
    piece.normal[AXIS_X] = -step[AXIS_Y] / piece.length + 0;
    piece.normal[AXIS_Y] = step[AXIS_X] / piece.length + 0;
    const Point middle = {.position = {piece.middle[AXIS_X], piece.middle[AXIS_Y]}};
    piece.area = piece.length * (problem->has_area ? formula_value(&problem->area, &middle) : 1);
    return piece;
}

// From the centre of a cell to a wall that lies so many cells further along an axis.
static double potential_drop_to_wall(const Problem *problem, const int64_t cell[2], Axis axis,
                                     double cells) {
    const Grid *grid = &problem->grid;
    const Point centre = cell_point(grid, index_wrap(cell[AXIS_X], grid->cells[AXIS_X]),
                                    index_wrap(cell[AXIS_Y], grid->cells[AXIS_Y]), 0);
    return formula_value(&problem->gravity[axis], &centre) * cells * grid_spacing(grid, axis);
}

// The wall lies on one side of a whole cell.
static WallPiece piece_on_face(const Listing *listing, const int64_t cell[2], Side side) {
    const Axis axis = side_axis(side);
    const Chord chord = face_chord(side, 0, 1);
    const double way = side == side_high(axis) ? 1 : -1;
    WallPiece piece = piece_of(listing, cell, &chord);
    piece.edge = -1;
    const bool has_inner = has_gas_beside(listing, cell, side ^ 1, piece.inner);
    piece.inner[axis] = has_inner ? piece.inner[axis] : cell[axis];
    piece.potential_drop = potential_drop_to_wall(listing->problem, cell, axis, 0.5 * way);
    piece.inner_potential_drop =
        potential_drop_to_wall(listing->problem, piece.inner, axis, (0.5 + has_inner) * way);
    return piece;
}

static void add_faces_of_solid(Listing *listing, int64_t column, int64_t row) {
    const int64_t *cells = listing->problem->grid.cells;
    for (int side = 0; side < 2 * listing->problem->grid.dimensions; side++) {
        int64_t next[2];
        if (!has_gas_beside(listing, (int64_t[]){column, row}, side, next) ||
            cut_cell_at(listing->cuts, (int64_t[]){index_wrap(next[AXIS_X], cells[AXIS_X]),
                                                   index_wrap(next[AXIS_Y], cells[AXIS_Y])})) {
            continue;
        }
        if (listing->pieces) {
            listing->pieces[listing->count] = piece_on_face(listing, next, side ^ 1);
        }
        listing->count++;
    }
}

static void add_walls_in(Listing *listing, const CutCell *cut) {
    const Range edges = cut_cell_edges(listing->cuts, cut);
    for (int64_t i = edges.first; i < edges.end; i++) {
        const CellEdge *edge = &listing->cuts->edges.items[i];
        if (listing->pieces && edge->side == ON_WALL) {
            listing->pieces[listing->count] = piece_of(listing, cut->place, &edge->chord);
            listing->pieces[listing->count].edge = i;
        }
        listing->count += edge->side == ON_WALL;
    }
}

static bool is_solid(const Field *field, int64_t column, int64_t row) {
    return isnan(field_value(field, column, row, DENSITY));
}

static bool is_inside_solid(const Field *field, int64_t column, int64_t row) {
    return column > 0 && column + 1 < field->columns && row > field->rows.first &&
           row + 1 < field->rows.end && is_solid(field, column - 1, row) &&
           is_solid(field, column + 1, row) && is_solid(field, column, row - 1) &&
           is_solid(field, column, row + 1);
}

static void list_pieces(Listing *listing) {
    const Field field = *listing->field;
    listing->count = 0;
    for (int64_t row = field.rows.first; row < field.rows.end; row++) {
        for (int64_t column = 0; column < field.columns; column++) {
            if (is_solid(&field, column, row) && !is_inside_solid(&field, column, row)) {
                add_faces_of_solid(listing, column, row);
            }
        }
        const CutRun run = cut_cells_in_row(listing->cuts, row, (Range){0, field.columns});
        for (const CutCell *cut = run.first; cut != run.end; cut++) {
            add_walls_in(listing, cut);
        }
    }
}

Wall *wall_find(const Problem *problem, const Field *field, const CutCells *cuts, Error *error) {
    Listing listing = {problem, field, cuts};
    Wall found = {0};
    ranks_fetch_halo(field, problem->periodic[AXIS_Y]);
    list_pieces(&listing);
    found.own = ranks_place(listing.count, &found.total);
    found.pieces = listing.pieces = allocate(listing.count, sizeof *found.pieces, error);
    found.forces = allocate(found.total, sizeof *found.forces, error);
    Wall *wall = allocate(1, sizeof *wall, error);
    if (ranks_agree(wall && found.pieces && found.forces, error)) {
        list_pieces(&listing);
        *wall = found;
    } else {
        free(found.pieces);
        free(found.forces);
        free(wall);
        wall = NULL;
    }
    return wall;
}

void wall_free(Wall *wall) {
    if (wall) {
        free(wall->pieces);
        free(wall->forces);
        free(wall);
    }
}

static Gas gas_at(const Problem *problem, const Field *field, const int64_t cell[2]) {
    return gas_from_state(field_get_wrapped(field, &problem->grid, cell), problem->eos);
}

static double normal_velocity(Gas gas, const WallPiece *piece) {
    return gas.velocity_x * piece->normal[AXIS_X] + gas.velocity_y * piece->normal[AXIS_Y];
}

// The sweeps mirror a whole cell, and its limited slope takes its speed towards zero at the wall.
static double speed_at_mirror(double own, double inner) {
    const double rise = inner - own;
    return own * rise <= 0 ? own : fabs(rise) < 2 * fabs(own) ? own - 0.5 * rise : 0;
}

WallGas wall_gas(const Problem *problem, const Field *field, const CutCells *cuts,
                 const WallPiece *piece) {
    if (piece->edge >= 0) {
        return cuts->gas.on_edges[piece->edge];
    }
    const Gas own = gas_in_balance(gas_at(problem, field, piece->cell), piece->potential_drop),
              inner =
                  gas_in_balance(gas_at(problem, field, piece->inner), piece->inner_potential_drop);
    const double away = speed_at_mirror(normal_velocity(own, piece), normal_velocity(inner, piece));
    return (WallGas){pressure_on_wall(own, away, problem->eos), gas_mach(own, problem->eos)};
}

void wall_force(const Problem *problem, const Field *field, const CutCells *cuts, double force[2]) {
    const Wall *wall = cuts->wall;
    ranks_fetch_halo(field, problem->periodic[AXIS_Y]);
    memset(wall->forces, 0, wall->total * sizeof *wall->forces);
    for (int64_t i = 0; i < range_length(wall->own); i++) {
        const WallPiece *piece = &wall->pieces[i];
        const double load = wall_gas(problem, field, cuts, piece).pressure * piece->area;
        for (int axis = 0; axis < 2; axis++) {
            wall->forces[wall->own.first + i][axis] = -load * piece->normal[axis];
        }
    }
    // Each is zero on all ranks but one, so this sum is exact.
    ranks_sum(*wall->forces, 2 * wall->total);
    force[AXIS_X] = force[AXIS_Y] = 0;
    for (int64_t i = 0; i < wall->total; i++) {
        force[AXIS_X] += wall->forces[i][AXIS_X];
        force[AXIS_Y] += wall->forces[i][AXIS_Y];
    }
    // About an axis the radial forces cancel.
    force[AXIS_Y] = problem->symmetry == SYMMETRY_AXIAL ? 0 : force[AXIS_Y];
}

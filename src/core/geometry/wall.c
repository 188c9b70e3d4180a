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

// A copy of a field has an empty halo, so a single rank wraps periodic indices itself.
static double value_at(const Problem *problem, const Field *field, const int64_t cell[2], int k) {
    const int64_t *cells = problem->grid.cells;
    const bool has_all_rows = range_length(field->rows) == cells[AXIS_Y];
    return field_value(field, index_wrap(cell[AXIS_X], cells[AXIS_X]),
                       has_all_rows ? index_wrap(cell[AXIS_Y], cells[AXIS_Y]) : cell[AXIS_Y], k);
}

static bool has_gas_beside(const Listing *listing, const int64_t cell[2], Side side,
                           int64_t next[2]) {
    return cell_beside(listing->problem, cell, side, next) &&
           !isnan(value_at(listing->problem, listing->field, next, DENSITY));
}

static WallPiece piece_of(const Listing *listing, const WallLine *line) {
    const Problem *problem = listing->problem;
    const Grid *grid = &problem->grid;
    const Chord *chord = &line->chord;
    WallPiece piece = {.cell = {line->gas_cell[AXIS_X], line->gas_cell[AXIS_Y]}};
    double step[2];
    for (int axis = 0; axis < 2; axis++) {
        const double corner = (double)index_wrap(line->cell[axis], grid->cells[axis]);
        piece.middle[axis] =
            axis < grid->dimensions
                ? grid_coordinate(grid, axis, corner + 0.5 * (chord->from[axis] + chord->to[axis]))
                : 0;
        step[axis] = (chord->to[axis] - chord->from[axis]) * grid_spacing(grid, axis);
    }
    piece.length = sqrt(step[AXIS_X] * step[AXIS_X] + step[AXIS_Y] * step[AXIS_Y]);
    piece.normal[AXIS_X] = -step[AXIS_Y] / piece.length + 0;
    piece.normal[AXIS_Y] = step[AXIS_X] / piece.length + 0;
    const Point middle = {.position = {piece.middle[AXIS_X], piece.middle[AXIS_Y]}};
    piece.area = piece.length * (problem->has_area ? formula_value(&problem->area, &middle) : 1);
    return piece;
}

static void choose_gas(const Listing *listing, WallPiece *piece) {
    const Grid *grid = &listing->problem->grid;
    const Axis axis = fabs(piece->normal[AXIS_Y]) * grid_spacing(grid, AXIS_Y) >
                              fabs(piece->normal[AXIS_X]) * grid_spacing(grid, AXIS_X)
                          ? AXIS_Y
                          : AXIS_X;
    const Side side = piece->normal[axis] > 0 ? side_high(axis) : side_low(axis);
    const CutCell *cut = cut_cell_at(listing->cuts, piece->cell);
    piece->is_cut = cut != NULL;
    const double width =
        piece->length * fabs(piece->normal[axis]) / grid_spacing(grid, axis_across(axis));
    piece->blockage = cut && cut->open[side] > width ? width / cut->open[side] : 1;
    if ((cut && cut->open[side] == 0) ||
        !has_gas_beside(listing, piece->cell, side, piece->inner)) {
        piece->inner[axis] = piece->cell[axis];
        piece->inner[axis_across(axis)] = piece->cell[axis_across(axis)];
    } else if (cut) {
        const CutCell *inner = cut_cell_at(listing->cuts, piece->inner);
        const double borrowed = (1 - cut->fraction) * (inner ? inner->fraction : 1);
        piece->inner_weight = borrowed / (cut->fraction + borrowed);
    }
}

// In hydrostatic balance even a cut cell holds the state at its centre, wherever the wall lies.
static double potential_drop_to_wall(const Listing *listing, const WallLine *line,
                                     const int64_t cell[2]) {
    const Problem *problem = listing->problem;
    const Grid *grid = &problem->grid;
    const Point centre = cell_point(grid, index_wrap(cell[AXIS_X], grid->cells[AXIS_X]),
                                    index_wrap(cell[AXIS_Y], grid->cells[AXIS_Y]), 0);
    double potential_drop = 0;
    for (int axis = 0; axis < grid->dimensions; axis++) {
        const double cells = (double)(line->cell[axis] - cell[axis]) +
                             0.5 * (line->chord.from[axis] + line->chord.to[axis] - 1);
        if (has_gravity_along(problem, axis)) {
            potential_drop +=
                formula_value(&problem->gravity[axis], &centre) * cells * grid_spacing(grid, axis);
        }
    }
    return potential_drop;
}

static void add_piece(Listing *listing, const WallLine *line) {
    if (listing->pieces) {
        WallPiece *piece = &listing->pieces[listing->count];
        *piece = piece_of(listing, line);
        choose_gas(listing, piece);
        if (problem_has_gravity(listing->problem)) {
            piece->potential_drop = potential_drop_to_wall(listing, line, piece->cell);
            piece->inner_potential_drop = potential_drop_to_wall(listing, line, piece->inner);
        }
    }
    listing->count++;
}

static void add_faces_of_solid(Listing *listing, int64_t column, int64_t row) {
    for (int side = 0; side < 2 * listing->problem->grid.dimensions; side++) {
        int64_t next[2];
        if (has_gas_beside(listing, (int64_t[]){column, row}, side, next) &&
            !cut_cell_at(listing->cuts, next)) {
            add_piece(
                listing,
                &(WallLine){{next[0], next[1]}, face_chord(side ^ 1, 0, 1), {next[0], next[1]}});
        }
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

static void list_pieces(Listing *listing, const WallLine *lines, int64_t line_count) {
    const Field field = *listing->field;
    listing->count = 0;
    for (int64_t row = field.rows.first, next = 0; row < field.rows.end; row++) {
        for (int64_t column = 0; column < field.columns; column++) {
            if (is_solid(&field, column, row) && !is_inside_solid(&field, column, row)) {
                add_faces_of_solid(listing, column, row);
            }
        }
        for (; next < line_count && lines[next].cell[AXIS_Y] == row; next++) {
            add_piece(listing, &lines[next]);
        }
    }
}

static void place_among_ranks(Wall *wall, int64_t count) {
    for (int rank = 0; rank < ranks_count(); rank++) {
        uint64_t its_count = rank == ranks_index() ? count : 0;
        ranks_sum_integers(&its_count, 1);
        wall->own = rank == ranks_index() ? (Range){wall->total, wall->total + count} : wall->own;
        wall->total += (int64_t)its_count;
    }
}

Wall *wall_find(const Problem *problem, const Field *field, const CutCells *cuts,
                const WallLine *lines, int64_t line_count, Error *error) {
    Listing listing = {problem, field, cuts};
    Wall found = {0};
    wall_fetch_gas(problem, field);
    list_pieces(&listing, lines, line_count);
    place_among_ranks(&found, listing.count);
    found.pieces = listing.pieces = allocate(listing.count, sizeof *found.pieces, error);
    found.forces = allocate(found.total, sizeof *found.forces, error);
    Wall *wall = allocate(1, sizeof *wall, error);
    if (ranks_agree(wall && found.pieces && found.forces, error)) {
        list_pieces(&listing, lines, line_count);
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

void wall_fetch_gas(const Problem *problem, const Field *field) {
    if (ranks_count() > 1) {
        HaloExchange exchange;
        ranks_start_exchange(&exchange, field, problem->periodic[AXIS_Y]);
        ranks_finish_exchange(&exchange);
    }
}

static Gas gas_at(const Problem *problem, const Field *field, const int64_t cell[2]) {
    State state;
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        state.q[k] = value_at(problem, field, cell, k);
    }
    return gas_from_state(state, problem->eos);
}

// As in an isothermal atmosphere, with Padé's form of the exponential. The bound keeps cold gas
// positive.
static Gas hydrostatic_extrapolation(Gas gas, double potential_drop) {
    if (potential_drop != 0) {
        const double rise =
            fmax(-0.5, fmin(0.5 * potential_drop * gas.density / gas.pressure, 0.5));
        gas.density *= (1 + rise) / (1 - rise);
        gas.pressure *= (1 + rise) / (1 - rise);
    }
    return gas;
}

static double normal_velocity(Gas gas, const WallPiece *piece) {
    return gas.velocity_x * piece->normal[AXIS_X] + gas.velocity_y * piece->normal[AXIS_Y];
}

static double mach_of(Gas gas, Eos eos) {
    return sqrt(gas.velocity_x * gas.velocity_x + gas.velocity_y * gas.velocity_y) /
           gas_sound_speed(gas, eos);
}

// The sweeps mirror a whole cell, and its limited slope takes its speed towards zero at the wall.
static double speed_at_mirror(double own, double inner) {
    const double rise = inner - own;
    return own * rise <= 0 ? own : fabs(rise) < 2 * fabs(own) ? own - 0.5 * rise : 0;
}

// Bernoulli's pressure, for gas that has room to lose its speed towards the wall without a shock.
static double stagnation_pressure(Gas gas, double away) {
    return gas.pressure + (away < 0 ? 0.5 * gas.density * away * away : 0);
}

static double mix(double first, double second, double weight) {
    return first + weight * (second - first);
}

// The gas that a piece blocks has the pressure of the wall's Riemann problem, as in the sweeps. A
// small cut cell's pressure is noisy, so the gas behind it makes up a full cell's depth.
WallGas wall_gas(const Problem *problem, const Field *field, const WallPiece *piece) {
    const Eos eos = problem->eos;
    const Gas own = hydrostatic_extrapolation(gas_at(problem, field, piece->cell),
                                              piece->potential_drop),
              inner = hydrostatic_extrapolation(gas_at(problem, field, piece->inner),
                                                piece->inner_potential_drop);
    const double away = normal_velocity(own, piece), inner_away = normal_velocity(inner, piece);
    const double blocked =
        pressure_on_wall(own, piece->is_cut ? away : speed_at_mirror(away, inner_away), eos);
    const double pressure = mix(blocked, stagnation_pressure(own, away), 1 - piece->blockage);
    return (WallGas){mix(pressure, stagnation_pressure(inner, inner_away), piece->inner_weight),
                     mix(mach_of(own, eos), mach_of(inner, eos), piece->inner_weight)};
}

void wall_force(const Wall *wall, const Problem *problem, const Field *field, double force[2]) {
    wall_fetch_gas(problem, field);
    memset(wall->forces, 0, wall->total * sizeof *wall->forces);
    for (int64_t i = 0; i < range_length(wall->own); i++) {
        const WallPiece *piece = &wall->pieces[i];
        const double load = wall_gas(problem, field, piece).pressure * piece->area;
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

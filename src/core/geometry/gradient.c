#include "core/geometry/gradient.h"

// Two equal offsets at an angle θ give the normal equations a determinant of sin²θ/4 times the
// squared trace. Below 11° they count as lying on one line, as in a gap narrower than a cell.
static const double least_determinant = 0.01;

typedef struct {
    const Problem *problem;
    const Field *cells;
    const CutCells *cuts;
} Source;

// The gas of a whole cell or of one part, and its centroid in cells from the cell's corner.
typedef struct {
    State values;
    double centroid[2];
} Sample;

// The normal equations, with offsets in cells.
typedef struct {
    double xx, xy, yy;
    Gradient moments;
} Fit;

static Sample sample_of(const Source *source, const int64_t cell[2], int64_t part) {
    const Problem *problem = source->problem;
    const int64_t *size = problem->grid.cells;
    const CutCell *cut =
        cut_cell_at(source->cuts, (int64_t[]){index_wrap(cell[AXIS_X], size[AXIS_X]),
                                              index_wrap(cell[AXIS_Y], size[AXIS_Y])});
    const double *own = is_parted(cut) ? parted_gas(source->cuts, problem, cut, part) : NULL;
    const State state = own ? (State){{own[0], own[1], own[2], own[3]}}
                            : field_get_wrapped(source->cells, &problem->grid, cell);
    const double *centroid =
        cut ? source->cuts->parts.items[cut->parts.first + part].centroid : (double[]){0.5, 0.5};
    return (Sample){primitive_values(state, problem->equations, problem->eos),
                    {centroid[AXIS_X], centroid[AXIS_Y]}};
}

static void add_neighbour(Fit *fit, const Source *source, const int64_t cell[2], const Sample *own,
                          Side side, int part) {
    int64_t next[2];
    if (!cell_beside(source->problem, cell, side, next)) {
        return;
    }
    const Sample other = sample_of(source, next, part);
    if (isnan(other.values.q[DENSITY])) {
        return;
    }
    double offset[2];
    for (int axis = 0; axis < 2; axis++) {
        offset[axis] =
            (double)(next[axis] - cell[axis]) + (other.centroid[axis] - own->centroid[axis]);
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            fit->moments.along[axis].q[k] += offset[axis] * (other.values.q[k] - own->values.q[k]);
        }
    }
    fit->xx += offset[AXIS_X] * offset[AXIS_X];
    fit->xy += offset[AXIS_X] * offset[AXIS_Y];
    fit->yy += offset[AXIS_Y] * offset[AXIS_Y];
}

// Adds `weight` times the solution. With the offsets on one line, that is the slope along it.
static void add_solution(Gradient *sum, const Fit *fit, const Grid *grid, double weight) {
    const double trace = fit->xx + fit->yy, determinant = fit->xx * fit->yy - fit->xy * fit->xy;
    const bool is_plane = determinant > least_determinant * trace * trace;
    for (int k = 0; trace > 0 && k < MAX_COMPONENTS; k++) {
        const double x = fit->moments.along[AXIS_X].q[k], y = fit->moments.along[AXIS_Y].q[k];
        const double slope[2] = {is_plane ? (fit->yy * x - fit->xy * y) / determinant : x / trace,
                                 is_plane ? (fit->xx * y - fit->xy * x) / determinant : y / trace};
        for (int axis = 0; axis < 2; axis++) {
            sum->along[axis].q[k] += weight * slope[axis] / grid_spacing(grid, axis);
        }
    }
}

// A whole cell has no edges to name the part that lies across its face.
static int part_across(const Source *source, const int64_t cell[2], Side side) {
    int64_t next[2];
    const CutCells *cuts = source->cuts;
    const CutCell *cut =
        wrapped_cell_beside(source->problem, cell, side, next) ? cut_cell_at(cuts, next) : NULL;
    for (int part = 0; cut && part < range_length(cut->parts); part++) {
        const Range edges = cuts->parts.items[cut->parts.first + part].edges;
        for (int64_t i = edges.first; i < edges.end; i++) {
            if (cuts->edges.items[i].side == (int)(side ^ 1)) {
                return part;
            }
        }
    }
    return 0;
}

static Fit fit_whole_cell(const Source *source, const int64_t cell[2]) {
    const Sample own = sample_of(source, cell, 0);
    Fit fit = {0};
    for (int side = 0; side < 2 * source->problem->grid.dimensions; side++) {
        add_neighbour(&fit, source, cell, &own, side, part_across(source, cell, side));
    }
    return fit;
}

static Fit fit_part(const Source *source, const CutCell *cut, int64_t part) {
    const Sample own = sample_of(source, cut->place, part);
    const Range edges = source->cuts->parts.items[cut->parts.first + part].edges;
    Fit fit = {0};
    for (int64_t i = edges.first; i < edges.end; i++) {
        const CellEdge *edge = &source->cuts->edges.items[i];
        if (is_on_face(edge)) {
            add_neighbour(&fit, source, cut->place, &own, edge->side, edge->part);
        }
    }
    return fit;
}

// The same fit, many times quicker, for a cell with whole fluid cells on all four sides.
static bool try_central_difference(const Source *source, const int64_t cell[2],
                                   Gradient *gradient) {
    const Problem *problem = source->problem;
    const int64_t column = cell[AXIS_X], row = cell[AXIS_Y];
    bool is_plain = box_holds(box_widen(grid_box(&problem->grid), -1), cell);
    for (int i = -1; is_plain && has_cut_cells(source->cuts) && i <= 1; i++) {
        const CutRun run = cut_cells_in_row(source->cuts, row + i, (Range){column - 1, column + 2});
        is_plain = run.first == run.end;
    }
    for (int axis = 0; is_plain && axis < 2; axis++) {
        const int64_t x = axis == AXIS_X, y = axis == AXIS_Y;
        const State low = primitive_values(field_get(source->cells, column - x, row - y),
                                           problem->equations, problem->eos),
                    high = primitive_values(field_get(source->cells, column + x, row + y),
                                            problem->equations, problem->eos);
        const double inverse = 0.5 / grid_spacing(&problem->grid, axis);
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            gradient->along[axis].q[k] = (high.q[k] - low.q[k]) * inverse;
        }
        is_plain = !isnan(gradient->along[axis].q[DENSITY]);
    }
    return is_plain;
}

Gradient cell_gradient(const Problem *problem, const Field *cells, const CutCells *cuts,
                       const int64_t cell[2]) {
    const Source source = {problem, cells, cuts};
    Gradient central, gradient = {0};
    if (try_central_difference(&source, cell, &central)) {
        return central;
    }
    const CutCell *cut = cut_cell_at(cuts, cell);
    for (int64_t part = 0; part < (cut ? range_length(cut->parts) : 1); part++) {
        const Fit fit = cut ? fit_part(&source, cut, part) : fit_whole_cell(&source, cell);
        add_solution(&gradient, &fit, &problem->grid,
                     cut ? cuts->parts.items[cut->parts.first + part].area / cut->fraction : 1);
    }
    return gradient;
}

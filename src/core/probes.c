#include "core/probes.h"

#include <inttypes.h>
#include <string.h>

#include "core/geometry/cell_shape.h"
#include "core/initial/sampling.h"
#include "core/mesh/ranks.h"

enum { WINDOW = 3, DIRECTIONS = 32 };

// In cells: the tolerance for round-off, the least distance of a viewpoint from its probe, and how
// deep in a solid a probe may be.
static const double rounding = 1e-9, least_clearance = 1e-3, max_depth = 1;

typedef struct {
    int64_t place[2]; // beyond the grid at a periodic boundary
    bool is_fluid, is_visible;
    int part;        // of a cut cell, that has the probe's gas
    double fraction; // of the cell, in that part
} Neighbour;

// Coordinates count cells from the grid's corner.
typedef struct {
    const Problem *problem;
    double position[2];
    double viewpoint[2];              // the nearest point in the fluid
    Neighbour cells[WINDOW * WINDOW]; // round the one that holds the probe, row by row
} Site;

static bool find_position(Site *site, const Probe *probe, Error *error) {
    const Grid *grid = &site->problem->grid;
    site->position[AXIS_Y] = 0.5;
    for (int axis = 0; axis < grid->dimensions; axis++) {
        const double cells = (double)grid->cells[axis], slack = 1e-6 + 1e-14 * cells;
        const double position =
            (probe->position[axis] - grid->min[axis]) / grid_spacing(grid, axis);
        if (!(position >= -slack && position <= cells + slack)) {
            return REFUSE(error,
                          "%s: the probe %s is outside the grid: %c is %.10g, and the grid spans "
                          "%.10g to %.10g",
                          probe->origin, probe->name, axis == AXIS_X ? 'x' : 'y',
                          probe->position[axis], grid->min[axis], grid->max[axis]);
        }
        const double on_lattice = 0.5 * round(2 * position); // a face or a centre
        site->position[axis] =
            fmin(fmax(fabs(position - on_lattice) < rounding ? on_lattice : position, 0), cells);
    }
    return true;
}

static bool is_in_grid(const Grid *grid, const int64_t place[2]) {
    return box_holds(grid_box(grid), place);
}

// False for a place beyond a boundary that is not periodic.
static bool wrap(const Problem *problem, const int64_t place[2], int64_t cell[2]) {
    for (int axis = 0; axis < 2; axis++) {
        const bool wraps = axis < problem->grid.dimensions && problem->periodic[axis];
        cell[axis] = wraps ? index_wrap(place[axis], problem->grid.cells[axis]) : place[axis];
    }
    return is_in_grid(&problem->grid, cell);
}

static void find_fluid(Site *site, const Field *field) {
    const Problem *problem = site->problem;
    double fluid[WINDOW * WINDOW] = {0};
    for (int i = 0; i < WINDOW * WINDOW; i++) {
        int64_t *place = site->cells[i].place, cell[2];
        for (int axis = 0; axis < 2; axis++) {
            place[axis] = index_min((int64_t)site->position[axis], problem->grid.cells[axis] - 1) +
                          (axis == AXIS_X ? i % WINDOW : i / WINDOW) - 1;
        }
        if (wrap(problem, place, cell)) {
            fluid[i] = !field ? !cell_is_solid(problem, cell[0], cell[1])
                              : box_holds(field_box(field), cell) &&
                                    !isnan(field_value(field, cell[0], cell[1], DENSITY));
        }
    }
    ranks_max(fluid, (int64_t)WINDOW * WINDOW);
    for (int i = 0; i < WINDOW * WINDOW; i++) {
        site->cells[i].is_fluid = fluid[i] > 0;
    }
}

static bool is_in_fluid(const Site *site, double x, double y) {
    const int64_t *cells = site->problem->grid.cells;
    return x > 0 && x < (double)cells[AXIS_X] && y > 0 && y < (double)cells[AXIS_Y] &&
           !solid_at(site->problem, x, y);
}

// Takes the middle of the longest fluid arc on the smallest ring that has one. That is along the
// normal for a probe on a wall, whichever side of the wall round-off has put it on.
static bool find_viewpoint(Site *site) {
    const double turn = 2 * M_PI / DIRECTIONS, *centre = site->position;
    for (int ring = 0; least_clearance * pow(1.2, ring - 1) < max_depth; ring++) {
        const double radius = fmin(least_clearance * pow(1.2, ring), max_depth);
        int longest = 0;
        for (int i = 0, run = 0; i < 2 * DIRECTIONS; i++) {
            const bool fluid = is_in_fluid(site, centre[AXIS_X] + radius * cos(turn * i),
                                           centre[AXIS_Y] + radius * sin(turn * i));
            run = fluid ? run + 1 : 0;
            if (run > longest) {
                const int middle = i - run / 2;
                longest = run;
                site->viewpoint[AXIS_X] = centre[AXIS_X] + radius * cos(turn * middle);
                site->viewpoint[AXIS_Y] = centre[AXIS_Y] + radius * sin(turn * middle);
            }
        }
        if (longest > 0) {
            return true;
        }
    }
    return false;
}

static bool can_see(const Site *site, const int64_t place[2], const double within[2]) {
    Segment segment = {site->problem};
    for (int axis = 0; axis < 2; axis++) {
        segment.start[axis] = site->viewpoint[axis];
        segment.step[axis] = (double)place[axis] + within[axis] - site->viewpoint[axis];
    }
    const Openings openings = segment_openings(&segment);
    return openings_are_whole(&openings);
}

// A cut cell's centre may be solid, or lie beyond a plate, but a part's open edges touch its gas.
// The solid's formula does not apply across a periodic boundary, so there only the faces count.
static bool find_visible_part(const Site *site, Neighbour *neighbour, const CellShape *shape) {
    for (neighbour->part = 0; neighbour->part < shape->part_count; neighbour->part++) {
        const Part *part = &shape->parts[neighbour->part];
        neighbour->fraction = part->area;
        for (const CellEdge *edge = &shape->edges[part->edges.first];
             edge < &shape->edges[part->edges.end]; edge++) {
            const double middle[2] = {chord_middle(&edge->chord, AXIS_X),
                                      chord_middle(&edge->chord, AXIS_Y)};
            if (is_on_face(edge) && (is_in_grid(&site->problem->grid, neighbour->place)
                                         ? can_see(site, neighbour->place, middle)
                                         : shape->part_count == 1)) {
                return true;
            }
        }
    }
    return false;
}

static void find_shape(const Site *site, const Neighbour *neighbour, CellShape *shape) {
    int64_t cell[2];
    wrap(site->problem, neighbour->place, cell);
    find_cell_shape(site->problem, cell, shape);
}

static void find_visibility(const Site *site, Neighbour *neighbour) {
    const Problem *problem = site->problem;
    if (problem->has_cut_cell_walls) {
        CellShape shape;
        find_shape(site, neighbour, &shape);
        neighbour->is_visible = find_visible_part(site, neighbour, &shape);
        return;
    }
    neighbour->fraction = 1;
    neighbour->is_visible = !problem->has_solid || !is_in_grid(&problem->grid, neighbour->place) ||
                            can_see(site, neighbour->place, (double[]){0.5, 0.5});
}

static double offset_from(const Site *site, const Neighbour *cell, Axis axis) {
    return fabs(site->position[axis] - ((double)cell->place[axis] + 0.5));
}

// The nearest visible cell, or NULL.
static const Neighbour *find_nearest(Site *site) {
    const Neighbour *nearest = NULL;
    double least = INFINITY;
    for (int i = 0; i < WINDOW * WINDOW; i++) {
        Neighbour *cell = &site->cells[i];
        const double x = offset_from(site, cell, AXIS_X), y = offset_from(site, cell, AXIS_Y);
        if (cell->is_fluid && hypot(fmax(x - 0.5, 0), fmax(y - 0.5, 0)) <= max_depth) {
            find_visibility(site, cell);
        }
        const double distance =
            hypot(x, y) + (is_in_grid(&site->problem->grid, cell->place) ? 0 : WINDOW);
        if (cell->is_visible && distance < least) {
            nearest = cell;
            least = distance;
        }
    }
    return nearest;
}

// Whether gas can pass from a visible cell to itself or to one beside it.
static bool is_open_between(const Site *site, const Neighbour *from, const Neighbour *to) {
    if (!from->is_visible || !to->is_visible || from == to || !site->problem->has_cut_cell_walls) {
        return from->is_visible && to->is_visible;
    }
    const Axis axis = from->place[AXIS_X] != to->place[AXIS_X] ? AXIS_X : AXIS_Y;
    const Side side = to->place[axis] > from->place[axis] ? side_high(axis) : side_low(axis);
    CellShape shapes[2];
    find_shape(site, from, &shapes[0]);
    find_shape(site, to, &shapes[1]);
    return open_between(&shapes[0], from->part, side, &shapes[1], to->part) > 0;
}

static const Neighbour *cell_at(const Site *site, int64_t column, int64_t row) {
    const int64_t *corner = site->cells[0].place;
    return &site->cells[(row - corner[AXIS_Y]) * WINDOW + column - corner[AXIS_X]];
}

// The path has at most one step along each axis, so it cannot go round the end of a plate.
static bool is_connected(const Site *site, const Neighbour *nearest, const Neighbour *cell) {
    const int64_t *from = nearest->place, *to = cell->place;
    const Neighbour *along_x = cell_at(site, to[AXIS_X], from[AXIS_Y]),
                    *along_y = cell_at(site, from[AXIS_X], to[AXIS_Y]);
    return imaxabs(to[AXIS_X] - from[AXIS_X]) <= 1 && imaxabs(to[AXIS_Y] - from[AXIS_Y]) <= 1 &&
           ((is_open_between(site, nearest, along_x) && is_open_between(site, along_x, cell)) ||
            (is_open_between(site, nearest, along_y) && is_open_between(site, along_y, cell)));
}

static Stencil stencil_about(const Site *site, const Neighbour *nearest) {
    Stencil stencil = {0};
    double total = 0;
    for (int i = 0; i < WINDOW * WINDOW; i++) {
        const Neighbour *cell = &site->cells[i];
        const double bilinear = fmax(0, 1 - offset_from(site, cell, AXIS_X)) *
                                fmax(0, 1 - offset_from(site, cell, AXIS_Y));
        const double weight = bilinear * cell->fraction;
        if (weight > 0 && is_connected(site, nearest, cell)) {
            wrap(site->problem, cell->place, stencil.cells[stencil.count]);
            stencil.parts[stencil.count] = cell->part;
            stencil.weights[stencil.count++] = weight;
            total += weight;
        }
    }
    for (int i = 0; i < stencil.count; i++) {
        stencil.weights[i] /= total;
    }
    if (stencil.count == 0) {
        stencil = (Stencil){.count = 1, .parts = {nearest->part}, .weights = {1}};
        wrap(site->problem, nearest->place, stencil.cells[0]);
    }
    return stencil;
}

static bool locate(Site *site, const Probe *probe, const Field *field, Stencil *stencil,
                   Error *error) {
    if (!find_position(site, probe, error)) {
        return false;
    }
    find_fluid(site, field);
    const Neighbour *nearest =
        !site->problem->has_solid || find_viewpoint(site) ? find_nearest(site) : NULL;
    if (!nearest) {
        return REFUSE(error,
                      "%s: the probe %s, at %s, is deep in a solid, or in a gap that the grid does "
                      "not resolve; move it to within a cell of the fluid",
                      probe->origin, probe->name,
                      describe_position(site->problem, probe->position).text);
    }
    *stencil = stencil_about(site, nearest);
    return true;
}

bool probes_locate(const Problem *problem, const Field *cells, Stencil *stencils, Error *error) {
    bool ok = true;
    for (int probe = 0; ok && probe < problem->probe_count; probe++) {
        Site site = {problem};
        ok = ranks_agree(locate(&site, &problem->probes[probe], cells, &stencils[probe], error),
                         error);
    }
    return ok;
}

static void gather_cell(const Problem *problem, const Solution *solution, const int64_t cell[2],
                        int part, double weight, double *terms) {
    const int components = solution->cells.components;
    const CutCell *cut = cut_cell_at(&solution->cuts, cell);
    const double *own = is_parted(cut) ? parted_gas(&solution->cuts, problem, cut, part) : NULL;
    const State state = own ? (State){{own[0], own[1], own[2], own[3]}}
                            : field_get(&solution->cells, cell[AXIS_X], cell[AXIS_Y]);
    const State values = primitive_values(state, problem->equations, problem->eos);
    for (int k = 0; k < components; k++) {
        terms[k] = weight * values.q[k];
    }
    for (int tracer = 0; tracer < problem->tracer_count; tracer++) {
        terms[components + tracer] =
            weight * (own ? own[components + tracer]
                          : field_value(&solution->tracers, cell[AXIS_X], cell[AXIS_Y], tracer));
    }
}

void probes_gather(const Problem *problem, const Stencil *stencils, const Solution *solution,
                   double *terms) {
    const int64_t values = probe_value_count(problem);
    memset(terms, 0, probe_term_count(problem) * sizeof *terms);
    for (int64_t probe = 0; probe < problem->probe_count; probe++) {
        const Stencil *stencil = &stencils[probe];
        for (int i = 0; i < stencil->count; i++) {
            if (box_holds(field_box(&solution->cells), stencil->cells[i])) {
                gather_cell(problem, solution, stencil->cells[i], stencil->parts[i],
                            stencil->weights[i], terms + (probe * PROBE_CELLS + i) * values);
            }
        }
    }
}

void probes_add_terms(const Problem *problem, const double *terms, double *values) {
    const int64_t count = probe_value_count(problem);
    for (int probe = 0; probe < problem->probe_count; probe++, terms += PROBE_CELLS * count) {
        for (int64_t k = 0; k < count; k++) {
            double sum = 0;
            for (int64_t i = 0; i < PROBE_CELLS; i++) {
                sum += terms[i * count + k];
            }
            *values++ = sum;
        }
    }
}

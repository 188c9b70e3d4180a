#include "split2d/walls/cut_flux.h"

// A cell must stay positive under this many times the change of its shielded fraction.
static const double positivity_margin = 1.25;
// Gokhale and others have ½, which damps waves along a wall less.
static const double slack_factor = 0.85;
// A stream that crosses more of a cell than this along both axes needs less slack, and soon none.
static const double first_diagonal_courant = 0.3, full_diagonal_courant = 0.55;
// A cell could not pass on much denser gas than its own. So from this ratio to twice it, its own
// gas takes the place of a neighbour's on the wall.
static const double densest_loan = 1.1;
enum { MOST_HALVINGS = 8 };

static State flux_of(const CutSweep *sweep, Gas gas) {
    const State state = state_from_gas(gas, sweep->problem->eos);
    State flux = state_plus((State){{0}}, sweep->lambda * gas.velocity_x, state);
    flux.q[MOMENTUM_X] += sweep->lambda * gas.pressure;
    flux.q[ENERGY] += sweep->lambda * gas.velocity_x * gas.pressure;
    return flux;
}

static double courant_of(const CutSweep *sweep, Gas gas) {
    return sweep->lambda * (fabs(gas.velocity_x) + gas_sound_speed(gas, sweep->problem->eos));
}

// Into the fluid, along and across the sweep. It closes the cell's open faces.
static void wall_normal(const CutSweep *sweep, const CutCell *cut, double normal[2]) {
    const Problem *problem = sweep->problem;
    const double area_change = problem->symmetry == SYMMETRY_AXIAL ? cut->fraction : 0;
    const double x =
        (cut->area[SIDE_RIGHT] - cut->area[SIDE_LEFT]) * grid_spacing(&problem->grid, AXIS_Y);
    const double y = (cut->area[SIDE_TOP] - cut->area[SIDE_BOTTOM] - area_change) *
                     grid_spacing(&problem->grid, AXIS_X);
    const double length = sqrt(x * x + y * y);
    normal[sweep->axis] = length > 0 ? x / length : 0;
    normal[axis_across(sweep->axis)] = length > 0 ? y / length : 0;
}

// On a wall that lies square across the sweep, at one side of a cell. It cannot cool the gas
// unduly, so a positivity retry has no other.
static State square_wall_flux(const CutSweep *sweep, State state, Side side) {
    const Gas gas = gas_from_state(state, sweep->problem->eos);
    const double away = side == side_low(sweep->axis) ? gas.velocity_x : -gas.velocity_x;
    return (State){{0, sweep->lambda * pressure_on_wall(gas, away, sweep->problem->eos)}};
}

static double speed_away(Gas gas, const double normal[2]) {
    return gas.velocity_x * normal[0] + gas.velocity_y * normal[1];
}

// λ times the part along the sweep of the velocity along the wall.
static double slide_of(const CutSweep *sweep, Gas gas, const double normal[2]) {
    return sweep->lambda * (gas.velocity_x - speed_away(gas, normal) * normal[0]);
}

static State plus_sliding_gas(State flux, State state, double slide, double pressure) {
    flux = state_plus(flux, slide, state);
    flux.q[ENERGY] += slide * pressure;
    return flux;
}

// Gas that slides along a sloping wall enters it in one sweep, and comes out in the other. It is
// taken from upwind: from the neighbour whose gas heads for the wall. The cell's own gas, or the
// papers' reflected state, would drain the cell ahead of a corner, and let waves grow on the wall.
State wall_flux(const CutSweep *sweep, const CutCell *cut, const WallStencil *start, State now) {
    if (sweep->positivity_retry) {
        const Side low = side_low(sweep->axis), high = side_high(sweep->axis);
        return square_wall_flux(sweep, now, cut->open[low] < cut->open[high] ? low : high);
    }
    const Eos eos = sweep->problem->eos;
    const Gas own = gas_from_state(start->own, eos);
    double normal[2];
    wall_normal(sweep, cut, normal);
    const double pressure = pressure_on_wall(own, speed_away(own, normal), eos);
    State flux = {{0, sweep->lambda * pressure}};
    const double own_slide = slide_of(sweep, own, normal);
    double own_share = 1;
    for (int across = 0; sweep->borrows && normal[0] * normal[1] != 0 && across < 2; across++) {
        const Gas gas = gas_from_state(start->facing[across], eos);
        const double slide = slide_of(sweep, gas, normal),
                     inwards = across ? normal[0] : -normal[0];
        const double share = larger(0, smaller(2 - gas.density / (densest_loan * own.density), 1));
        if (slide * inwards > 0) {
            flux = plus_sliding_gas(flux, start->facing[across], share * slide,
                                    pressure_on_wall(gas, speed_away(gas, normal), eos));
        }
        own_share -= own_slide * inwards > 0 ? share : 0;
    }
    return plus_sliding_gas(flux, start->own, own_share * own_slide, pressure);
}

void extrapolate_to_face(const CutSweep *sweep, FaceCell *cell, double potential_drop) {
    const Gas gas = gas_from_state(cell->state, sweep->problem->eos);
    const double rise = larger(-0.125, smaller(potential_drop * gas.density / gas.pressure, 0.125));
    cell->base.q[MOMENTUM_X] += sweep->lambda * gas.density * potential_drop;
    cell->base.q[ENERGY] += potential_drop * cell->base.q[DENSITY];
    cell->state = state_plus(cell->state, sweep->positivity_retry ? 0 : rise, cell->state);
}

static State diffusive_flux(const CutSweep *sweep, State left, State right) {
    const Gas a = gas_from_state(left, sweep->problem->eos),
              b = gas_from_state(right, sweep->problem->eos);
    const State sum =
        state_plus(state_plus(flux_of(sweep, a), 1, flux_of(sweep, b)),
                   larger(courant_of(sweep, a), courant_of(sweep, b)), state_plus(left, -1, right));
    return state_plus((State){{0}}, 0.5, sum);
}

// A cell whose waves are slower than the grid's fastest can take more than its depth allows.
static double slack_of(const CutSweep *sweep, State state, double depth) {
    const Gas gas = gas_from_state(state, sweep->problem->eos);
    const double diagonal =
        smaller(sweep->lambda * fabs(gas.velocity_x), sweep->lambda_across * fabs(gas.velocity_y));
    const double share =
        (full_diagonal_courant - diagonal) / (full_diagonal_courant - first_diagonal_courant);
    return smaller(larger(0, smaller(share, 1)) * slack_factor * depth * sweep->courant /
                       courant_of(sweep, gas),
                   1);
}

// How much of the way from the wall's flux to the face's a shielded fraction may go.
static double shielded_weight(const CutSweep *sweep, const FaceCell *cell, double outward,
                              State excess) {
    const double depth = cut_depth(cell->cut, cell->side);
    const double slack = sweep->positivity_retry ? 0 : slack_of(sweep, cell->state, depth);
    const CutCell *cut = cell->cut;
    const double reach =
        cut_shielded(cut, cell->side) / cut->open[cell->side] * cut->area[cell->side] / cut->volume;
    double weight = slack + (1 - slack) * depth;
    for (int halving = 0; halving < MOST_HALVINGS; halving++, weight *= 0.5) {
        const double factor = -outward * positivity_margin * weight * reach;
        if (state_is_admissible(state_plus(cell->state, factor, excess), EQUATIONS_EULER)) {
            return weight;
        }
    }
    return 0;
}

// Gas that is shielded on both sides mixes wholly.
static State doubly_shielded_excess(const FaceCell cells[2], int own, State far_wall) {
    const FaceCell *cell = &cells[own], *other = &cells[!own];
    const double depth = cut_depth(cell->cut, cell->side),
                 other_depth = cut_depth(other->cut, other->side);
    const State change =
        state_plus(far_wall, other_depth, state_plus(cells[0].state, -1, cells[1].state));
    return state_plus((State){{0}}, depth / (depth + other_depth), change);
}

void cut_face_excess(const CutSweep *sweep, const FaceCell cells[2], State kernel_flux,
                     State excess[2]) {
    const FaceCell *known = &cells[cells[0].cut == NULL];
    const double open = known->cut->open[known->side];
    excess[0] = excess[1] = (State){{0}};
    if (known->cut->area[known->side] == 0) {
        return;
    }
    const State flux = sweep->positivity_retry || sweep->diffusive
                           ? diffusive_flux(sweep, cells[0].state, cells[1].state)
                           : kernel_flux;
    double shielded[2], weights[2];
    State plain[2];
    for (int i = 0; i < 2; i++) {
        plain[i] = state_plus(flux, -1, cells[i].base);
        shielded[i] = cells[i].cut ? cut_shielded(cells[i].cut, cells[i].side) : 0;
        weights[i] = cells[i].cut && shielded[i] > 0
                         ? shielded_weight(sweep, &cells[i], 1 - 2 * i, plain[i])
                         : 0;
    }
    const double both = smaller(shielded[0], shielded[1]),
                 clear = open - larger(shielded[0], shielded[1]);
    for (int i = 0; i < 2; i++) {
        // The excess of the other cell's wall. A positivity retry brings that wall up to the face.
        const State far_wall = state_plus(
            sweep->positivity_retry ? square_wall_flux(sweep, cells[i].state, cells[i].side)
                                    : cells[!i].base,
            -1, cells[i].base);
        const State behind_other =
            state_plus(far_wall, weights[!i], state_plus(plain[i], -1, far_wall));
        State sum = state_plus(excess[i], clear + (shielded[i] - both) * weights[i], plain[i]);
        sum = state_plus(sum, shielded[!i] - both, behind_other);
        sum = cells[0].cut && cells[1].cut && both > 0
                  ? state_plus(sum, both,
                               doubly_shielded_excess(
                                   cells, i, sweep->positivity_retry ? (State){{0}} : far_wall))
                  : sum;
        excess[i] = state_plus(excess[i], known->cut->area[known->side] / open, sum);
    }
}

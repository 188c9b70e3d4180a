#include "core/exact/nozzle.h"

#include "core/bisection.h"

enum { THROAT_SAMPLES = 20000, BOUNDARY_ITERATIONS = 200 };

typedef struct {
    const Problem *problem;
    Nozzle *nozzle;
    double throat;
    double exit_pressure; // zero at an outflow
} Quasi1dFlow;

static double area_at(const Quasi1dFlow *flow, double x) {
    return formula_value(&flow->problem->area, &(Point){.position = {x}});
}

// T₀/T
static double temperature_ratio(double gamma, double mach) {
    return 1 + 0.5 * (gamma - 1) * mach * mach;
}

// A/A*
static double area_ratio(double gamma, double mach) {
    return pow(temperature_ratio(gamma, mach) * 2 / (gamma + 1), 0.5 * (gamma + 1) / (gamma - 1)) /
           mach;
}

static bool is_narrower(const void *context, double mach) {
    const double *gamma_and_ratio = context;
    return area_ratio(gamma_and_ratio[0], mach) < gamma_and_ratio[1];
}

static double mach_number(double gamma, Stream stream, double area, bool supersonic) {
    const double gamma_and_ratio[2] = {gamma, area / stream.sonic_area};
    return bisect(is_narrower, gamma_and_ratio, 1, supersonic ? 1e4 : 0);
}

Gas nozzle_sample(const Nozzle *nozzle, double x, double area) {
    const double gamma = nozzle->eos.gamma;
    const Stream stream = x > nozzle->shock ? nozzle->downstream : nozzle->upstream;
    const double mach =
        mach_number(gamma, stream, area, x >= nozzle->supersonic_from && x <= nozzle->shock);
    Gas gas = {.density =
                   stream.total_density * pow(temperature_ratio(gamma, mach), -1 / (gamma - 1)),
               .pressure = stream.total_pressure *
                           pow(temperature_ratio(gamma, mach), -gamma / (gamma - 1))};
    gas.velocity_x = mach * gas_sound_speed(gas, nozzle->eos);
    return gas;
}

static Gas sample_at(const Quasi1dFlow *flow, double x) {
    return nozzle_sample(flow->nozzle, x, area_at(flow, x));
}

// A shock conserves the mass flow and the total temperature. `recovery` is p₀₂/p₀₁.
static void place_shock(const Quasi1dFlow *flow, double x) {
    Nozzle *nozzle = flow->nozzle;
    const double gamma = nozzle->eos.gamma;
    const Stream before = nozzle->upstream;
    const double mach = mach_number(gamma, before, area_at(flow, x), true);
    const double mach_after =
        sqrt(temperature_ratio(gamma, mach) / (gamma * mach * mach - 0.5 * (gamma - 1)));
    const double recovery = area_ratio(gamma, mach_after) / area_ratio(gamma, mach);
    nozzle->shock = x;
    nozzle->downstream = (Stream){recovery * before.total_pressure, recovery * before.total_density,
                                  before.sonic_area / recovery};
}

static bool shock_is_too_far_upstream(const void *context, double x) {
    const Quasi1dFlow *flow = context;
    const double end = flow->problem->grid.max[AXIS_X];
    place_shock(flow, fmin(x, nextafter(end, -INFINITY)));
    return sample_at(flow, end).pressure > flow->exit_pressure;
}

// False if the exit pressure is too high for any shock from `first` on.
static bool find_shock(const Quasi1dFlow *flow, double first) {
    const double end = flow->problem->grid.max[AXIS_X];
    if (first >= end || shock_is_too_far_upstream(flow, end)) {
        flow->nozzle->shock = INFINITY;
        return true;
    }
    const bool fits = shock_is_too_far_upstream(flow, first);
    shock_is_too_far_upstream(flow, bisect(shock_is_too_far_upstream, flow, first, end));
    return fits;
}

static bool solve_for_inlet(const Quasi1dFlow *flow, Gas inlet) {
    const Grid *grid = &flow->problem->grid;
    Nozzle *nozzle = flow->nozzle;
    const Eos eos = flow->problem->eos;
    const double gamma = eos.gamma, start = grid->min[AXIS_X];
    const double mach = inlet.velocity_x / gas_sound_speed(inlet, eos);
    const double throat_area = area_at(flow, flow->throat);
    *nozzle = (Nozzle){
        .eos = eos,
        .upstream = {inlet.pressure * pow(temperature_ratio(gamma, mach), gamma / (gamma - 1)),
                     inlet.density * pow(temperature_ratio(gamma, mach), 1 / (gamma - 1)),
                     throat_area},
        .supersonic_from = INFINITY,
        .shock = INFINITY};
    if (mach >= 1) {
        nozzle->upstream.sonic_area = area_at(flow, start) / area_ratio(gamma, mach);
        nozzle->supersonic_from = start;
        return nozzle->upstream.sonic_area <= throat_area * (1 + 1e-12) &&
               find_shock(flow, flow->throat);
    }
    if (flow->exit_pressure <= sample_at(flow, grid->max[AXIS_X]).pressure) {
        nozzle->supersonic_from = flow->throat;
        find_shock(flow, flow->throat);
        return true;
    }
    // The throat is not choked, and the exit pressure sets the flow.
    const double exit_ratio =
        pow(nozzle->upstream.total_pressure / flow->exit_pressure, 1 - 1 / gamma);
    const double exit_mach = sqrt(2 * fmax(exit_ratio - 1, 0) / (gamma - 1));
    nozzle->upstream.sonic_area = area_at(flow, grid->max[AXIS_X]) / area_ratio(gamma, exit_mach);
    return exit_ratio >= 1 - 1e-12;
}

static double find_throat(const Quasi1dFlow *flow) {
    const Grid *grid = &flow->problem->grid;
    double throat = grid->min[AXIS_X];
    for (int i = 1; i <= THROAT_SAMPLES; i++) {
        const double x =
            grid->min[AXIS_X] + (grid->max[AXIS_X] - grid->min[AXIS_X]) * i / THROAT_SAMPLES;
        throat = area_at(flow, x) < area_at(flow, throat) ? x : throat;
    }
    return throat;
}

static Choice boundary_beside(const Quasi1dFlow *flow, Side side, Gas inside) {
    const Problem *problem = flow->problem;
    const Point point = {
        .position = {side == SIDE_LEFT ? problem->grid.min[AXIS_X] : problem->grid.max[AXIS_X]},
        .inside = state_from_gas(inside, problem->eos)};
    return formulas_choice(&problem->formulas, side, &point);
}

// The boundaries may depend on the flow inside them, so the two are iterated until they agree.
bool nozzle_solve(const Problem *problem, Nozzle *nozzle, Error *error) {
    Quasi1dFlow flow = {problem, nozzle, 0, 0};
    flow.throat = find_throat(&flow);
    Gas first = {.density = 1, .pressure = 1}, last = first;
    for (int iteration = 0; iteration < BOUNDARY_ITERATIONS; iteration++) {
        const Choice inlet = boundary_beside(&flow, SIDE_LEFT, first);
        const Choice outlet = boundary_beside(&flow, SIDE_RIGHT, last);
        if (inlet.kind != CHOSEN_STATE || outlet.kind == CHOSEN_WALL) {
            return REFUSE(
                error,
                "the nozzle solver needs a state on the left, and a state or outflow on the right");
        }
        flow.exit_pressure =
            outlet.kind == CHOSEN_STATE ? gas_from_state(outlet.state, problem->eos).pressure : 0;
        const bool solved = solve_for_inlet(&flow, gas_from_state(inlet.state, problem->eos));
        const Gas before = first;
        first = sample_at(&flow, problem->grid.min[AXIS_X]);
        last = sample_at(&flow, problem->grid.max[AXIS_X]);
        if (iteration > 0 && solved &&
            fabs(first.pressure - before.pressure) <= 1e-14 * first.pressure) {
            return true;
        }
    }
    return REFUSE(error, "no steady flow from left to right fits these boundaries");
}

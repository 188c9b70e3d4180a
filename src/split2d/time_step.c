#include "split2d/time_step.h"

#include <inttypes.h>

#include "split2d/module.h"

enum { MAX_ATTEMPTS = 16 };

static const double rounding = 1e-12;
// A fixed step that is chosen at the limit passes it as soon as the solution overshoots a little.
static const double fixed_step_margin = 0.01;
// The sweeps measure only cells that are nearly as fast as the last step's fastest. If the whole
// flow has slowed by more than this, a separate pass finds the new rate.
static const double expected_rate_ratio = 0.97;
// That screening is only right up to rounding, which is a float's at worst.
static const double screening_ratio = 1 - 1e-5;
// A run that needs more steps than this to go as far again will never end.
static const double hopeless_steps = 1e12;

// A step's length, and the time that it ends at.
typedef struct {
    double dt, end;
} Stride;

// Stays on the multiples of a fixed Δt, counted back from the target, so that no rounding adds up.
static bool divides_evenly(double time, double target, double dt, Stride *stride) {
    const double steps = round((target - time) / dt);
    *stride = (Stride){dt, target - (steps - 1) * dt};
    return steps >= 1 && fabs((target - time) / dt - steps) < 1e-6;
}

// The last two steps share what remains, so that neither is a sliver.
static Stride stride_towards(double time, double target, double dt) {
    const double remaining = target - time;
    if (dt >= remaining) {
        return (Stride){remaining, target};
    }
    dt = fmin(dt, 0.5 * remaining);
    return (Stride){dt, time + dt};
}

// The largest rate in the cells and the ghost cells, with the boundaries brought up to date.
static bool starting_rate(Solver *solver, double *rate, Error *error) {
    const Solution *solution = &solver->solution;
    const bool ok =
        boundaries_start_step(&solver->boundaries, &solution->cells, solution->clock.time, error);
    double largest[2] = {fmax(solver->rate, boundaries_rate(&solver->boundaries)), !ok};
    ranks_max(largest, 2);
    *rate = largest[0];
    return largest[1] == 0 || ranks_agree(ok, error);
}

static StepLimit step_limit(const Solver *solver) {
    StepLimit limit = {.factor = 1};
    FOR_EACH_MODULE(id, solver->problem, limit_step) {
        modules[id]->limit_step(&solver->physics, &limit);
    }
    return limit;
}

// The CFL condition includes the speed that the gas gains within the step, such as gΔt.
static double courant_number(const Solver *solver, double rate, double dt) {
    const StepLimit limit = step_limit(solver);
    return (rate + limit.rate + limit.acceleration * dt) * limit.factor * dt;
}

// The positive root of that quadratic.
static double step_for(const Solver *solver, double wave_rate, double courant) {
    const StepLimit limit = step_limit(solver);
    const double rate = wave_rate + limit.rate,
                 gain = 2 * sqrt(limit.acceleration * courant / limit.factor);
    return courant /
           ((gain > 0 ? 0.5 * (rate + sqrt(rate * rate + gain * gain)) : rate) * limit.factor);
}

static bool is_stable(const Solver *solver, double courant) {
    const double margin = solver->problem->time.dt > 0 ? fixed_step_margin : rounding;
    return courant <= problem_needs(solver->problem).cfl_limit * (1 + margin);
}

static bool check_fixed_step(const Solver *solver, double rate, Error *error) {
    const Problem *problem = solver->problem;
    const double courant = courant_number(solver, rate, problem->time.dt);
    return problem->time.dt == 0 || is_stable(solver, courant) ||
           REFUSE(error, "%s: dt = %g makes the Courant number %.3g, above the limit %.3g of %s",
                  problem->formulas.step_origin, problem->time.dt, courant,
                  problem_needs(problem).cfl_limit, problem->scheme->name);
}

bool solver_start(Solver *solver, Warnings *warnings, Error *error) {
    Solution *solution = &solver->solution;
    if (!solver_prepare(solver, warnings, error)) {
        return false;
    }
    solver->rate =
        solution->monitor.rate > 0 ? solution->monitor.rate : solver_measure_rate(solver);
    if (solution->clock.step > 0) {
        return true; // a fault from here on is the run's, not the input's
    }
    if (solution->earlier.memory) {
        field_copy(&solution->earlier, &solution->cells);
    }
    double rate;
    return starting_rate(solver, &rate, error) && check_fixed_step(solver, rate, error);
}

// Strang splitting alternates the order (Harten 7.12).
static Axis first_axis(const Solver *solver) {
    const TimeControl *control = &solver->problem->time;
    const bool reversed = control->splitting == SPLITTING_STRANG && solver->solution.clock.step % 2;
    return solver->problem->grid.dimensions == 1 ? AXIS_X
           : reversed                            ? axis_across(control->first_sweep)
                                                 : control->first_sweep;
}

// An ordinary store first reads its cache line from memory. That is wasted once the cells that a
// step reads and writes are too many for the cache to keep until the next.
static bool streams_results(const Solver *solver) {
    const Field *cells = &solver->solution.cells;
    const double bytes = 2 * solver->active_cells * cells->components * cells->value_bytes;
    return solver->problem->grid.dimensions == 2 && bytes > solver->execution.cache_bytes;
}

Step solver_attempt(const Solver *solver, double dt, int attempt, bool positivity_retry) {
    const Problem *problem = solver->problem;
    const double time = solver->solution.clock.time;
    const SchemeNeeds needs = problem_needs(problem);
    Step step = {.problem = problem,
                 .physics = &solver->physics,
                 .boundaries = &solver->boundaries,
                 .from = solver->solution.fields,
                 .to = solver->spare,
                 .halo = needs.halo,
                 .sweeps = problem->grid.dimensions,
                 .first_axis = first_axis(solver),
                 .time = time,
                 .dt = dt,
                 .options = problem->options,
                 .needs = needs,
                 .attempt = attempt,
                 .skip = solver->execution.skip,
                 .streams = streams_results(solver),
                 .positivity_retry = positivity_retry,
                 .midway_floor = solver->rate * screening_ratio,
                 .final_floor = solver->rate * expected_rate_ratio * screening_ratio};
    if (needs.schedule) {
        needs.schedule((Moment){time, dt, problem->time.end, step.sweeps}, &step.options);
    }
    for (int side = 0; side < SIDE_COUNT; side++) {
        const GhostTable *table = &solver->boundaries.tables[side];
        step.changed[side] = (ChangedLines){table->lines, table->changed};
    }
    FOR_EACH_MODULE(id, problem, may_skip) {
        step.skip &= modules[id]->may_skip(&step);
    }
    return step;
}

static void add_counts(Solver *solver, const Report *report) {
    const Grid *grid = &solver->problem->grid;
    double counts[2 + MODULE_COUNT] = {(double)report->fallback_faces,
                                       (double)report->computed_sweeps};
    for (ModuleId id = 0; id < MODULE_COUNT; id++) {
        counts[2 + id] = report->events[id];
    }
    ranks_sum(counts, 2 + MODULE_COUNT);
    for (ModuleId id = 0; id < MODULE_COUNT; id++) {
        solver->physics.events[id] += counts[2 + id];
    }
    solver->solution.clock.fallback_faces += (int64_t)counts[0];
    solver->computed_sweeps += counts[1];
    solver->active_cells = (double)report->computed_sweeps / grid->dimensions;
    solver->cell_sweeps += (double)box_cells(grid_box(grid)) * grid->dimensions;
}

static void accept_step(Solver *solver, const Step *step, const Report *report, Stride stride,
                        double courant) {
    Solution *solution = &solver->solution;
    Clock *clock = &solution->clock;
    for (FieldId id = 0; id < FIELD_COUNT; id++) {
        if (solver->spare[id].memory) {
            const Field before = solution->fields[id];
            solution->fields[id] = solver->spare[id];
            solver->spare[id] = before;
        }
    }
    tiling_accept(&solver->tiling);
    boundaries_accept(&solver->boundaries);
    const bool measured = report->final_rate >= solver->rate * expected_rate_ratio;
    solver->rate = measured ? report->final_rate : solver_measure_rate(solver);
    solution->monitor.rate = solver->rate;
    FOR_EACH_MODULE(id, solver->problem, accept) {
        modules[id]->accept(&solver->physics);
    }
    add_counts(solver, report);
    clock->step++;
    clock->time = stride.end;
    clock->dt = stride.dt;
    clock->retried_steps += step->attempt > 1;
    clock->largest_courant = fmax(clock->largest_courant, courant);
}

// Names a cell of this rank's and its last good state, for a step that cannot be taken.
static bool fail_at(const Solver *solver, const int64_t cell[2], Error *error) {
    const Problem *problem = solver->problem;
    const Solution *solution = &solver->solution;
    const State state = field_get(&solution->cells, cell[AXIS_X], cell[AXIS_Y]);
    const Error cause = *error;
    error_set(error, STATUS_FAILED, "%s%s", cause.message,
              problem->precision == PRECISION_SINGLE
                  ? "; single precision may be the cause, so try scheme.precision = double"
                  : "");
    return FAIL_WITHIN(error, "step %" PRId64 " failed at t = %g in %s, which held %s",
                       solution->clock.step + 1, solution->clock.time,
                       describe_cell(problem, index_wrap(cell[AXIS_X], problem->grid.cells[AXIS_X]),
                                     index_wrap(cell[AXIS_Y], problem->grid.cells[AXIS_Y]))
                           .text,
                       describe_state(problem, state).text);
}

static bool fail_at_fastest_cell(const Solver *solver, Error *error) {
    const Problem *problem = solver->problem;
    const Field *cells = &solver->solution.cells;
    int64_t fastest[2] = {0, cells->rows.first};
    double rate = -1;
    for (int64_t row = cells->rows.first; row < cells->rows.end; row++) {
        for (int64_t column = 0; column < cells->columns; column++) {
            for (int axis = 0; axis < problem->grid.dimensions; axis++) {
                const double own =
                    problem_signal_speed(problem, field_get(cells, column, row), axis) /
                    grid_spacing(&problem->grid, axis);
                if (own > rate) {
                    rate = own, fastest[AXIS_X] = column, fastest[AXIS_Y] = row;
                }
            }
        }
    }
    double largest = rate;
    ranks_max(&largest, 1);
    return ranks_agree(rate < largest || fail_at(solver, fastest, error), error);
}

static bool has_timed_boundary(const Problem *problem) {
    const unsigned *uses = problem->formulas.uses;
    return (uses[SIDE_LEFT] | uses[SIDE_RIGHT] | uses[SIDE_BOTTOM] | uses[SIDE_TOP]) & USES_TIME;
}

// Moves the target up to the next switch of a boundary, and shortens the step to what they resolve.
static double heed_boundaries(Solver *solver, double dt, double *target) {
    const double time = solver->solution.clock.time, horizon = fmin(time + 2 * dt, *target);
    const double event = boundaries_next_switch(&solver->boundaries, time, horizon);
    *target = event < horizon ? event : *target;
    const double length = fmin(dt, *target - time);
    boundaries_look_ahead(&solver->boundaries, time, length);
    double negated =
        -boundaries_resolve_step(&solver->boundaries, &solver->solution.cells, time, length);
    ranks_max(&negated, 1);
    return -negated < length * (1 - rounding) ? -negated : dt;
}

static bool first_stride(Solver *solver, double rate, double *target, Stride *stride,
                         Error *error) {
    const TimeControl *control = &solver->problem->time;
    const double time = solver->solution.clock.time;
    if (!check_fixed_step(solver, rate, error)) {
        return fail_at_fastest_cell(solver, error);
    }
    double dt = control->dt > 0 ? control->dt : step_for(solver, rate, control->cfl);
    const double horizon =
        control->max_steps == INT64_MAX && !stops_when_steady(control) ? *target : time;
    if (!(dt * hopeless_steps > horizon)) {
        error_set(error, STATUS_FAILED, "the time step has shrunk to %g", dt);
        return fail_at_fastest_cell(solver, error);
    }
    dt = has_timed_boundary(solver->problem) ? heed_boundaries(solver, dt, target) : dt;
    if (dt != control->dt || !divides_evenly(time, *target, dt, stride)) {
        *stride = stride_towards(time, *target, dt);
    }
    return true;
}

// Sets the boundaries for a step's sweeps. An inflow that speeds up meanwhile shortens the step.
static bool prepare_sweeps(Solver *solver, double target, Stride *stride, double *rate,
                           Error *error) {
    const Solution *solution = &solver->solution;
    const double time = solution->clock.time;
    for (int attempt = 1;; attempt++) {
        const bool ok = boundaries_set_sweeps(&solver->boundaries, &solution->cells, time,
                                              stride->end, first_axis(solver), error);
        double largest[2] = {boundaries_rate(&solver->boundaries), !ok};
        if (has_timed_boundary(solver->problem)) {
            ranks_max(largest, 2);
        }
        if (largest[1] > 0) {
            error->status = STATUS_FAILED;
            return ranks_agree(ok, error);
        }
        if (attempt == MAX_ATTEMPTS ||
            is_stable(solver, courant_number(solver, largest[0], stride->dt))) {
            *rate = fmax(*rate, largest[0]);
            return true;
        }
        *stride = stride_towards(time, target, 0.5 * stride->dt);
    }
}

static bool give_up(const Solver *solver, Report report, bool any_failed, Error *error) {
    error_set(error, STATUS_FAILED, "no repair and no shorter step kept it %s",
              solver->problem->equations == EQUATIONS_EULER
                  ? "stable with positive density and pressure"
                  : "stable and finite");
    if (report.cause) {
        error_set(error, STATUS_FAILED, "%s", report.cause);
    }
    if (!any_failed) {
        return fail_at_fastest_cell(solver, error);
    }
    return ranks_agree(!report.failed || fail_at(solver, report.failed_cell, error), error);
}

// How much of a rejected step to try next. `length` is its Courant number over the one asked for.
static double retry_fraction(double length, bool failed, bool was_positivity_retry) {
    if (!failed) {
        return fmax(0.9 / length, 0.1);
    }
    // The positivity retry is enough at half the usual length. Some viscosities do not vanish with
    // Δt, so halving a short step again might approach an output time for ever.
    return !was_positivity_retry && length <= 0.5 ? 1 : 0.5;
}

bool solver_step(Solver *solver, double target, Error *error) {
    const double time = solver->solution.clock.time;
    double rate;
    Stride stride = {0};
    if (!starting_rate(solver, &rate, error)) {
        error->status = STATUS_FAILED;
        return false;
    }
    if (!first_stride(solver, rate, &target, &stride, error)) {
        return false;
    }
    bool positivity_retry = false;
    for (int attempt = 1;; attempt++) {
        double start_rate = rate;
        if (!prepare_sweeps(solver, target, &stride, &start_rate, error)) {
            return false;
        }
        const Step step = solver_attempt(solver, stride.dt, attempt, positivity_retry);
        Report report = solver_sweep(solver, &step);
        double largest[3] = {report.failed, fmax(start_rate, report.midway_rate),
                             report.final_rate};
        ranks_max(largest, 3);
        report.final_rate = largest[2];
        const bool failed = largest[0] > 0;
        // A failed step has measured only some cells, and which depends on the threads and ranks.
        const double courant = courant_number(solver, failed ? start_rate : largest[1], stride.dt);
        if (!failed && is_stable(solver, courant) && isfinite(report.final_rate)) {
            accept_step(solver, &step, &report, stride, courant);
            return true;
        }
        const double fraction =
            failed || isfinite(courant + report.final_rate)
                ? retry_fraction(courant / solver->problem->time.cfl, failed, positivity_retry)
                : 0.5;
        positivity_retry |= failed;
        stride = stride_towards(time, target, fraction * stride.dt);
        if (attempt == MAX_ATTEMPTS || stride.end == time) {
            return give_up(solver, report, failed, error);
        }
    }
}

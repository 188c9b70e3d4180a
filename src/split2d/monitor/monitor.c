#include "split2d/monitor/monitor.h"

#include "split2d/module.h"
#include "split2d/monitor/checks.h"
#include "split2d/monitor/totals.h"
#include "split2d/precision.h"

static const double collapse_factor = 100;
// A run that is called steady should change by less than this over a crossing of the grid.
static const double unsteady_change = 0.01;

static void check_fixed_step(const Check *check) {
    const Problem *problem = check->problem;
    const double limit = problem->time.dt > 0 ? problem_needs(problem).stable_cfl : 0;
    if (limit > 0 && check->solution->clock.largest_courant > limit * (1 + 1e-9)) {
        WARN_ONCE(check, fixed_step_over_limit, problem->formulas.step_origin, limit,
                  problem->scheme->name);
    }
}

static void check_collapse(const Check *check) {
    const Clock *clock = &check->solution->clock;
    const double longest = check->solution->monitor.longest_dt;
    // A pulse's few short steps are no collapse.
    if (clock->step >= 256 && check->mean_dt * collapse_factor < longest) {
        WARN_ONCE(check, time_step_collapse, clock->time, longest, check->mean_dt);
    }
}

static void check_retries(const Check *check) {
    const Clock *clock = &check->solution->clock;
    if (clock->step >= FIRST_CHECK && 2 * clock->retried_steps > clock->step) {
        WARN_ONCE(check, frequent_retries, check->problem->scheme->name,
                  problem_needs(check->problem).most_robust
                      ? ""
                      : ", or compare with hancock, which copes best");
    }
}

// Lax-Friedrichs viscosity is a random walk of one cell a step.
static void check_spreading(const Check *check) {
    const Problem *problem = check->problem;
    const Clock *clock = &check->solution->clock;
    const double cells =
        (double)index_max(problem->grid.cells[AXIS_X], problem->grid.cells[AXIS_Y]);
    if (problem_needs(problem).full_viscosity && 5 * sqrt((double)clock->step) > cells) {
        WARN_ONCE(check, spreading, clock->time, problem->scheme->name);
    }
}

// The last residual cannot tell: the short steps that land on the end time disturb a steady flow.
static void check_residual_floor(const Check *check, bool is_steady) {
    const double change = check->solution->monitor.relative_residual;
    const double rounding = residual_of_rounding(&check->problem->grid);
    if (change < rounding && change >= check->problem->time.steady_relative) {
        raise_bit(check, BIT_RESIDUAL_AT_ROUNDOFF);
    }
    if (check->is_end && !is_steady && bit_is_raised(check, BIT_RESIDUAL_AT_ROUNDOFF)) {
        WARN(check->warnings, steady_below_roundoff, rounding);
    }
}

static void check_single_precision(const Check *check, bool is_steady) {
    const Field *cells = &check->solution->cells;
    const bool is_first = check->solution->clock.step == 1 && !check->is_end;
    if (check->is_due) {
        check_stagnation(check);
    }
    if ((check->is_end || check->is_due || is_first) &&
        !HAS_WARNED(check, single_precision_cold_gas) && is_too_cold_for_floats(cells)) {
        WARN_ONCE(check, single_precision_cold_gas);
    }
    if (is_first) {
        check_boundaries_for_floats(check->problem, cells, check->warnings);
    }
    if (stops_when_steady(&check->problem->time)) {
        check_residual_floor(check, is_steady);
    }
}

static void run_checks(const Check *check, bool is_steady) {
    const bool is_due = check->is_due && check->solution->clock.step >= LONG_RUN;
    check_fixed_step(check);
    if (is_due) {
        check_smearing(check);
        check_collapse(check);
        check_low_mach(check);
    }
    if (is_due || check->is_end) {
        check_retries(check);
        check_spreading(check);
        check_oscillation(check);
    }
    FOR_EACH_MODULE(id, check->problem, check) {
        modules[id]->check(check);
    }
    if (field_is_single(&check->solution->cells)) {
        check_single_precision(check, is_steady);
    }
}

void monitor_step(Solver *solver, Diagnostics *latest, Warnings *warnings) {
    const Clock *clock = &solver->solution.clock;
    MonitorState *state = &solver->solution.monitor;
    // The steps whose binary form has at most three significant digits are due.
    const Check check = {
        solver->problem,
        &solver->solution,
        &solver->physics,
        warnings,
        .is_due = clock->step >= FIRST_CHECK && clock->step >> __builtin_ctzll(clock->step) < 8,
        .mean_dt = (clock->time - state->time) / ((double)clock->step - state->step)};
    run_checks(&check, false);
    if (check.is_due) {
        state->longest_dt = clock->step > FIRST_CHECK ? fmax(state->longest_dt, check.mean_dt) : 0;
        state->step = (double)clock->step;
        state->time = clock->time;
    }
    // A resume may ask for a steady state again, and must not judge by an older step.
    state->relative_residual = INFINITY;
    if (stops_when_steady(&solver->problem->time)) {
        *latest = solver_measure_residual(solver);
    }
}

void monitor_end(Solver *solver, bool is_steady, Warnings *warnings) {
    const Check check = {solver->problem, &solver->solution, &solver->physics, warnings,
                         .is_end = true};
    const double change = solver->solution.monitor.relative_residual;
    run_checks(&check, is_steady);
    if (is_steady && isfinite(change) &&
        change > fmax(unsteady_change, solver->problem->time.steady_relative)) {
        WARN_ONCE(&check, not_steady, change);
    }
}

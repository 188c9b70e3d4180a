// A look-out for runs that go on, but whose answer may be wrong. It looks four times for each
// doubling of the steps, so it costs next to nothing, and a resumed run looks at the same steps.
#include <string.h>

#include "split2d/gravity/atmosphere.h"
#include "split2d/monitor/low_mach.h"
#include "split2d/monitor/oscillation.h"
#include "split2d/monitor/stagnation.h"
#include "split2d/precision.h"

enum { FIRST_LOOK = 16 };

typedef enum {
    TROUBLE_FIXED_STEP,
    TROUBLE_SMEARING,
    TROUBLE_RETRIES,
    TROUBLE_COLLAPSE,
    TROUBLE_UNSTEADY,
    TROUBLE_SPREADING,
    TROUBLE_RINGING,
    TROUBLE_COLD,
    TROUBLE_COLD_FALL,
    TROUBLE_WALL_WAVES,
    TROUBLE_FALSE_WIND,
    TROUBLE_STALLED,
    TROUBLE_STICKY_WALLS,
    TROUBLE_SLOW_STREAM,
    // No troubles, but notes that the density, and then each tracer, has been carried briskly.
    TROUBLE_BRISK,
    TROUBLE_LAST_BRISK = TROUBLE_BRISK + MAX_TRACERS,
    TROUBLE_AT_ROUNDING // the residual has been, without ending the run
} Trouble;

// Below this Courant number at its jumps, a central scheme's viscosity is several times its usual
// one.
static const double least_courant = 0.12;
static const double collapse_factor = 100, most_zigzag = 0.1;
// A run that is called steady should change by less than this over a crossing of the grid.
static const double unsteady_change = 0.01;
static const double most_false_mach = 0.01;

static bool is_new(const Solver *solver, Trouble trouble) {
    return !((unsigned)solver->solution.monitor.raised >> trouble & 1);
}

// True the first time that `found` is.
static bool raise_once(Solver *solver, Trouble trouble, bool found) {
    found = found && is_new(solver, trouble);
    solver->solution.monitor.raised += found << trouble;
    return found;
}

static void look_for_smearing(Solver *solver, double mean_dt, Warnings *warnings) {
    if (!problem_needs(solver->problem).averages_per_step || !is_new(solver, TROUBLE_SMEARING)) {
        return;
    }
    const double courant = solver_texture(solver).rate_at_jumps * mean_dt;
    if (raise_once(solver, TROUBLE_SMEARING, courant < least_courant)) {
        WARN(warnings, smearing, solver->solution.clock.time, courant,
             solver->problem->scheme->name);
    }
}

// Lax-Friedrichs viscosity is a random walk of one cell a step.
static void look_for_spreading(Solver *solver, Warnings *warnings) {
    const Problem *problem = solver->problem;
    const double spread = sqrt((double)solver->solution.clock.step);
    const double cells =
        (double)index_max(problem->grid.cells[AXIS_X], problem->grid.cells[AXIS_Y]);
    if (raise_once(solver, TROUBLE_SPREADING,
                   problem_needs(problem).full_viscosity && 5 * spread > cells)) {
        WARN(warnings, spreading, solver->solution.clock.time, problem->scheme->name);
    }
}

static void look_for_ringing(Solver *solver, Warnings *warnings) {
    const Problem *problem = solver->problem;
    const SchemeNeeds needs = problem_needs(problem);
    const bool is_prone =
        (needs.unlimited || needs.full_viscosity) && is_new(solver, TROUBLE_RINGING);
    if (is_prone && raise_once(solver, TROUBLE_RINGING,
                               (needs.unlimited && solver->solution.clock.fallback_faces > 0) ||
                                   solver_texture(solver).zigzag > most_zigzag)) {
        WARN(warnings, oscillation, solver->solution.clock.time, problem->scheme->name);
    }
}

static void look_for_collapse(Solver *solver, double mean_dt, Warnings *warnings) {
    const Clock *clock = &solver->solution.clock;
    const double longest = solver->solution.monitor.longest_dt;
    // A pulse's few short steps are no collapse.
    if (raise_once(solver, TROUBLE_COLLAPSE,
                   clock->step >= 256 && mean_dt * collapse_factor < longest)) {
        WARN(warnings, time_step_collapse, clock->time, longest, mean_dt);
    }
}

// Waves that a stream carries out of the grid have little time to grow.
static void look_for_wall_waves(Solver *solver, double mean_dt, Warnings *warnings) {
    const Problem *problem = solver->problem;
    const Solution *solution = &solver->solution;
    const bool returns = problem->periodic[AXIS_X] || problem->periodic[AXIS_Y];
    if (returns && solution->cuts.exist && solution->clock.step >= 1024 &&
        raise_once(solver, TROUBLE_WALL_WAVES,
                   stream_outruns_damping(&solver->damping, problem, &solution->cells, mean_dt))) {
        WARN(warnings, wall_waves);
    }
}

static void look_for_slow_stream(Solver *solver, double mean_dt, Warnings *warnings) {
    const Problem *problem = solver->problem;
    const bool has_bodies = solver->solution.has_solid && problem->grid.dimensions == 2 &&
                            problem->equations == EQUATIONS_EULER;
    if (!has_bodies || !is_new(solver, TROUBLE_SLOW_STREAM)) {
        return;
    }
    const Slowness slowness = solver_slowness(solver, mean_dt);
    if (!raise_once(solver, TROUBLE_SLOW_STREAM, slowness != SLOWNESS_NONE)) {
        return;
    }
    if (slowness == SLOWNESS_SEVERE) {
        WARN(warnings, low_mach_number);
    } else {
        WARN(warnings, subsonic_drag);
    }
}

// What was once carried briskly is left alone: a flow that settles has faint remains, which do no
// harm.
static void look_for_stalling(Solver *solver, int tracer, double mean_dt, Warnings *warnings) {
    const Trouble brisk = TROUBLE_BRISK + tracer - CARRIED_DENSITY;
    if (!is_new(solver, TROUBLE_STALLED) || !is_new(solver, brisk)) {
        return;
    }
    const Carriage carriage = solver_carriage(solver, tracer, mean_dt);
    raise_once(solver, brisk, carriage == CARRIAGE_BRISK);
    if (raise_once(solver, TROUBLE_STALLED, carriage == CARRIAGE_STALLED)) {
        WARN(warnings, roundoff_stagnation, tracer == CARRIED_DENSITY ? "the density" : "tracer_",
             tracer == CARRIED_DENSITY ? "" : solver->problem->tracer_names[tracer]);
    }
}

static void look_at_steps(Solver *solver, Warnings *warnings) {
    const Clock *clock = &solver->solution.clock;
    MonitorState *monitor = &solver->solution.monitor;
    const double mean_dt = (clock->time - monitor->time) / ((double)clock->step - monitor->step);
    if (clock->step >= 4 * (int64_t)FIRST_LOOK) {
        look_for_smearing(solver, mean_dt, warnings);
        look_for_collapse(solver, mean_dt, warnings);
        look_for_wall_waves(solver, mean_dt, warnings);
        look_for_slow_stream(solver, mean_dt, warnings);
    }
    if (field_is_single(&solver->solution.cells)) {
        for (int tracer = CARRIED_DENSITY; tracer < solver->problem->tracer_count; tracer++) {
            look_for_stalling(solver, tracer, mean_dt, warnings);
        }
    }
    monitor->longest_dt = clock->step > FIRST_LOOK ? fmax(monitor->longest_dt, mean_dt) : 0;
    monitor->step = (double)clock->step;
    monitor->time = clock->time;
}

static void look_for_retries(Solver *solver, Warnings *warnings) {
    const Clock *clock = &solver->solution.clock;
    const char *name = solver->problem->scheme->name;
    if (raise_once(solver, TROUBLE_RETRIES,
                   clock->step >= FIRST_LOOK && 2 * clock->retried_steps > clock->step)) {
        WARN(warnings, frequent_retries, name,
             strcmp(name, "hancock") ? ", or compare with hancock, which copes best" : "");
    }
}

static void look_for_sticky_walls(Solver *solver, Warnings *warnings) {
    const Solution *solution = &solver->solution;
    const double steps = solution->monitor.staircase_steps;
    if (raise_once(solver, TROUBLE_STICKY_WALLS,
                   solution->cuts.exist && steps >= 8 &&
                       20 * steps > (double)solution->clock.step)) {
        WARN(warnings, staircase_retries, solution->clock.time, steps);
    }
}

static void look_for_cold_gas(Solver *solver, Warnings *warnings) {
    const Field *cells = &solver->solution.cells;
    if (field_is_single(cells) && is_new(solver, TROUBLE_COLD) &&
        raise_once(solver, TROUBLE_COLD, is_too_cold_for_floats(cells))) {
        WARN(warnings, single_precision_cold_gas);
    }
}

static void look_for_cold_fall(Solver *solver, Warnings *warnings) {
    if (raise_once(solver, TROUBLE_COLD_FALL, solver->used_nonconservative_gravity)) {
        WARN(warnings, nonconservative_gravity, solver->solution.clock.time);
    }
}

static void look_for_false_wind(Solver *solver, Warnings *warnings) {
    const Problem *problem = solver->problem;
    if (problem_has_gravity(problem) && is_new(solver, TROUBLE_FALSE_WIND) &&
        raise_once(solver, TROUBLE_FALSE_WIND, solver_false_wind(solver) > most_false_mach)) {
        WARN(warnings, spurious_currents, problem->scheme->name, most_false_mach,
             strcmp(problem->scheme->name, "weno5") == 0 ? "" : "weno5, ");
    }
}

static void look_at_steadiness(Solver *solver, Warnings *warnings) {
    const double change = solver->solution.monitor.relative_residual;
    if (raise_once(solver, TROUBLE_UNSTEADY,
                   isfinite(change) &&
                       change > fmax(unsteady_change, solver->problem->time.steady_relative))) {
        WARN(warnings, not_steady, change);
    }
}

// The last residual cannot tell: the short steps that land on the end time disturb a steady flow.
static void look_for_rounding_floor(Solver *solver, Look look, Warnings *warnings) {
    const double change = solver->solution.monitor.relative_residual;
    const double rounding = residual_of_rounding(&solver->problem->grid);
    raise_once(solver, TROUBLE_AT_ROUNDING,
               change < rounding && change >= solver->problem->time.steady_relative);
    if (look == LOOK_AT_END && !is_new(solver, TROUBLE_AT_ROUNDING)) {
        WARN(warnings, steady_below_roundoff, rounding);
    }
}

void solver_watch(Solver *solver, Look look, Warnings *warnings) {
    const Problem *problem = solver->problem;
    const Clock *clock = &solver->solution.clock;
    const double limit = problem_needs(problem).stable_cfl;
    // The steps whose binary form has at most three significant digits.
    const bool is_due =
        clock->step >= FIRST_LOOK && clock->step >> __builtin_ctzll(clock->step) < 8;
    if (raise_once(solver, TROUBLE_FIXED_STEP,
                   problem->time.dt > 0 && limit > 0 &&
                       clock->largest_courant > limit * (1 + 1e-9))) {
        WARN(warnings, fixed_step_over_limit, problem->formulas.step_origin, limit,
             problem->scheme->name);
    }
    look_for_cold_fall(solver, warnings);
    if (look == LOOK_AFTER_STEP && is_due) {
        look_at_steps(solver, warnings);
    }
    if (look != LOOK_AFTER_STEP || (is_due && clock->step >= 4 * (int64_t)FIRST_LOOK)) {
        look_for_retries(solver, warnings);
        look_for_sticky_walls(solver, warnings);
        look_for_spreading(solver, warnings);
        look_for_ringing(solver, warnings);
    }
    if (look != LOOK_AFTER_STEP || is_due || clock->step == 1) {
        look_for_cold_gas(solver, warnings);
    }
    if (look != LOOK_AFTER_STEP || (is_due && __builtin_popcountll(clock->step) == 1)) {
        look_for_false_wind(solver, warnings);
    }
    if (look == LOOK_AFTER_STEP && clock->step == 1 && field_is_single(&solver->solution.cells)) {
        check_boundaries_for_floats(problem, &solver->solution.cells, warnings);
    }
    for (; solver->warnings.shown < solver->warnings.count; solver->warnings.shown++) {
        const Warning *warning = &solver->warnings.items[solver->warnings.shown];
        warnings_add(warnings, warning->id, "%s", warning->text);
    }
    if (field_is_single(&solver->solution.cells) && stops_when_steady(&problem->time)) {
        look_for_rounding_floor(solver, look, warnings);
    }
    if (look == LOOK_WHEN_STEADY) {
        look_at_steadiness(solver, warnings);
    }
}

// A look-out for runs that go on, but whose answer may be wrong. It looks four times for each
// doubling of the steps, so it costs next to nothing, and a resumed run looks at the same steps.
#include "split2d/solver.h"

// On a large grid, only every so many diagonals are looked at.
enum { FIRST_LOOK = 16, MOST_ROWS = 64 };

typedef enum {
    TROUBLE_FIXED_STEP,
    TROUBLE_SMEARING,
    TROUBLE_RETRIES,
    TROUBLE_COLLAPSE,
    TROUBLE_UNSTEADY
} Trouble;

// Below this Courant number at its jumps, a central scheme's viscosity is several times its usual
// one.
static const double least_courant = 0.15;
static const double collapse_factor = 100;
// A run that is called steady should change by less than this over a crossing of the grid.
static const double unsteady_change = 0.01;

static bool is_new(const Solver *solver, Trouble trouble) {
    return !((unsigned)solver->solution.watch.raised >> trouble & 1);
}

// True the first time that `found` is.
static bool raise_once(Solver *solver, Trouble trouble, bool found) {
    found = found && is_new(solver, trouble);
    solver->solution.watch.raised += found << trouble;
    return found;
}

// The signal speed over the cell size where the density varies, averaged by that variation.
static double rate_at_jumps(const Solver *solver) {
    const Problem *problem = solver->problem;
    const Field *cells = &solver->solution.cells;
    const int64_t spacing = divide_up(problem->grid.cells[AXIS_Y], MOST_ROWS);
    HaloExchange exchange;
    solver_fill_margins(solver, &exchange);
    ranks_finish_exchange(&exchange);
    double sums[2] = {0};
    for (int64_t i = 0; i < box_cells(field_box(cells)); i++) {
        const int64_t cell[2] = {i % cells->columns, cells->rows.first + i / cells->columns};
        for (int axis = 0;
             (cell[AXIS_X] + cell[AXIS_Y]) % spacing == 0 && axis <= grid_last_axis(&problem->grid);
             axis++) {
            const State here = field_get(cells, cell[AXIS_X], cell[AXIS_Y]);
            const State next = field_get(cells, cell[AXIS_X] + !axis, cell[AXIS_Y] + axis);
            const double jump = fabs(next.q[0] - here.q[0]);
            if (cell[axis] + 1 < problem->grid.cells[axis] && jump > 0) {
                const State denser = fabs(next.q[0]) > fabs(here.q[0]) ? next : here;
                sums[0] += jump * problem_signal_speed(problem, denser, axis) /
                           grid_spacing(&problem->grid, axis);
                sums[1] += jump;
            }
        }
    }
    ranks_sum(sums, 2);
    return sums[0] / sums[1];
}

static void look_for_smearing(Solver *solver, double mean_dt, Warnings *warnings) {
    if (!problem_needs(solver->problem).averages_per_step || !is_new(solver, TROUBLE_SMEARING)) {
        return;
    }
    const double courant = rate_at_jumps(solver) * mean_dt;
    if (raise_once(solver, TROUBLE_SMEARING, courant < least_courant)) {
        warnings_add(
            warnings,
            "by t = %.3g the Courant number at the shocks and contacts is only %.2g; %s "
            "smears them in every step however short, and may misplace them; use an upwind "
            "scheme such as hancock, or longer steps",
            solver->solution.clock.time, courant, solver->problem->scheme->name);
    }
}

static void look_for_collapse(Solver *solver, double mean_dt, Warnings *warnings) {
    const Clock *clock = &solver->solution.clock;
    const double longest = solver->solution.watch.longest_dt;
    // A pulse's few short steps are no collapse.
    if (raise_once(solver, TROUBLE_COLLAPSE,
                   clock->step >= 256 && mean_dt * collapse_factor < longest)) {
        warnings_add(
            warnings,
            "by t = %.3g the time step has collapsed from %.2g to %.2g; look for a cell that "
            "is nearly empty or an inflow that runs away, and use a less compressive "
            "scheme, such as hancock with limiter = minmod",
            clock->time, longest, mean_dt);
    }
}

static void look_at_steps(Solver *solver, Warnings *warnings) {
    const Clock *clock = &solver->solution.clock;
    Watch *watch = &solver->solution.watch;
    const double mean_dt = (clock->time - watch->time) / ((double)clock->step - watch->step);
    if (clock->step >= 4 * (int64_t)FIRST_LOOK) {
        look_for_smearing(solver, mean_dt, warnings);
        look_for_collapse(solver, mean_dt, warnings);
    }
    watch->longest_dt = clock->step > FIRST_LOOK ? fmax(watch->longest_dt, mean_dt) : 0;
    watch->step = (double)clock->step;
    watch->time = clock->time;
}

static void look_for_retries(Solver *solver, Warnings *warnings) {
    const Clock *clock = &solver->solution.clock;
    if (raise_once(solver, TROUBLE_RETRIES,
                   clock->step >= FIRST_LOOK && 2 * clock->retried_steps > clock->step)) {
        warnings_add(warnings,
                     "most steps of %s fail and are taken again, partly at first order, which can "
                     "spoil cold or thin gas; compare with hancock or roe, which cope better, or "
                     "lower time.cfl",
                     solver->problem->scheme->name);
    }
}

static void look_at_steadiness(Solver *solver, Warnings *warnings) {
    const double change = solver->solution.watch.relative_residual;
    if (raise_once(solver, TROUBLE_UNSTEADY,
                   change > fmax(unsteady_change, solver->problem->time.steady_relative))) {
        warnings_add(
            warnings,
            "time.steady has ended the run, but the flow still changes by %.2g times itself "
            "while a wave crosses the grid; time.steady has units, so use time.steady_relative",
            change);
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
        warnings_add(
            warnings,
            "%s: the Courant number has passed the limit %.3g of %s, which may let errors grow; "
            "shorten dt",
            problem->formulas.step_origin, limit, problem->scheme->name);
    }
    if (look == LOOK_AFTER_STEP && is_due) {
        look_at_steps(solver, warnings);
    }
    if (look != LOOK_AFTER_STEP || (is_due && clock->step >= 4 * (int64_t)FIRST_LOOK)) {
        look_for_retries(solver, warnings);
    }
    if (look == LOOK_WHEN_STEADY) {
        look_at_steadiness(solver, warnings);
    }
}

// The new fields go into a new solver, as on a resume. So nothing that the solver or a module has
// derived from the old fields can outlive them, and a failure leaves the old solver whole.
#include "run/assign.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "run/output.h"

typedef struct {
    const Problem *problem;
    const Assignment *assignments;
    int count;
    const Solution *from;
    Solution *to;
    bool has_new_gas, has_new_tracers; // in any cell
} Transfer;

typedef struct {
    State primitive;
    double fractions[MAX_TRACERS];
    bool has_new_gas, has_new_tracers;
} CellValues;

static bool check_assignments(const Assignment *assignments, int count, Error *error) {
    for (int i = 0; i < count; i++) {
        const Array *array = assignments[i].array;
        if (array->kind != ARRAY_PRIMITIVE && array->kind != ARRAY_TRACER) {
            return REFUSE(error, "%s cannot be set: it follows from the %s", array->name.text,
                          array->kind == ARRAY_DERIVED ? "other fields" : "input");
        }
        for (int earlier = 0; earlier < i; earlier++) {
            if (assignments[earlier].array == array) {
                return REFUSE(error, "%s is given twice", array->name.text);
            }
        }
    }
    return true;
}

static CellValues old_values(const Transfer *transfer, const int64_t cell[2], State state) {
    const Problem *problem = transfer->problem;
    CellValues values = {primitive_values(state, problem->equations, problem->eos)};
    for (int tracer = 0; tracer < problem->tracer_count; tracer++) {
        values.fractions[tracer] =
            field_value(&transfer->from->tracers, cell[AXIS_X], cell[AXIS_Y], tracer);
    }
    return values;
}

static CellValues new_values(const Transfer *transfer, const int64_t cell[2], CellValues values) {
    const int64_t place = box_index(grid_box(&transfer->problem->grid), cell[AXIS_X], cell[AXIS_Y]);
    for (int i = 0; i < transfer->count; i++) {
        const Array *array = transfer->assignments[i].array;
        const bool is_tracer = array->kind == ARRAY_TRACER;
        const double given = transfer->assignments[i].values[place];
        double *value = &(is_tracer ? values.fractions : values.primitive.q)[array->index];
        *(is_tracer ? &values.has_new_tracers : &values.has_new_gas) |= given != *value;
        *value = given;
    }
    return values;
}

static State state_of(const Problem *problem, State primitive) {
    const double *q = primitive.q;
    return without_subnormals(problem->equations == EQUATIONS_EULER
                                  ? state_from_gas((Gas){q[0], q[1], q[2], q[3]}, problem->eos)
                                  : primitive);
}

static bool store_tracers(const Transfer *transfer, const int64_t cell[2], const double *fractions,
                          Error *error) {
    const Problem *problem = transfer->problem;
    for (int tracer = 0; tracer < problem->tracer_count; tracer++) {
        if (!mass_fraction_is_admissible(fractions[tracer])) {
            return REFUSE(error, "tracer_%s is %g", problem->tracer_names[tracer],
                          fractions[tracer]);
        }
        field_put(&transfer->to->tracers, cell[AXIS_X], cell[AXIS_Y], tracer,
                  fabs(fractions[tracer]) < DBL_MIN ? 0 : fractions[tracer]);
    }
    return true;
}

// The parts' mean goes from `old` to `given`. They shrink towards 0 or 1, so that none passes it.
static double moved_fraction(double part, double old, double given) {
    const double bound = given < old ? 0 : 1, ratio = (given - bound) / (old - bound);
    return ratio >= 0 && ratio < 1 ? bound + (part - bound) * ratio : part + (given - old);
}

static void move_part(const Problem *problem, const CellValues *old, const CellValues *given,
                      double *row) {
    if (given->has_new_gas) {
        State part = primitive_values((State){{row[0], row[1], row[2], row[3]}}, problem->equations,
                                      problem->eos);
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            const double from = old->primitive.q[k], to = given->primitive.q[k];
            part.q[k] =
                k == DENSITY || k == ENERGY ? part.q[k] * (to / from) : part.q[k] + (to - from);
        }
        memcpy(row, state_of(problem, part).q, sizeof part.q);
    }
    for (int tracer = 0; tracer < problem->tracer_count; tracer++) {
        double *fraction = &row[MAX_COMPONENTS + tracer];
        *fraction = moved_fraction(*fraction, old->fractions[tracer], given->fractions[tracer]);
    }
}

// One value cannot tell the two sides of a thin solid. As for an initial file, the walls fill parts
// that hold NaN from the gas beside them. Later that would lose mass, so each part follows its
// cell.
static void transfer_parts(const Transfer *transfer, const int64_t cell[2], const CellValues *old,
                           const CellValues *given) {
    CutCells cuts = transfer->from->cuts;
    const CutCell *cut = cut_cell_at(&cuts, cell);
    cuts.gas = transfer->to->cuts.gas;
    for (int64_t part = 0; is_parted(cut) && part < range_length(cut->parts); part++) {
        double *row = parted_gas(&cuts, transfer->problem, cut, part);
        if (given->has_new_gas && transfer->from->clock.step == 0) {
            row[DENSITY] = NAN;
        } else {
            move_part(transfer->problem, old, given, row);
        }
    }
}

static bool transfer_cell(Transfer *transfer, const int64_t cell[2], Error *error) {
    const Problem *problem = transfer->problem;
    State state = field_get(&transfer->from->cells, cell[AXIS_X], cell[AXIS_Y]);
    const CellValues old = old_values(transfer, cell, state);
    const CellValues given = state_is_solid(state) ? old : new_values(transfer, cell, old);
    state = given.has_new_gas ? state_of(problem, given.primitive) : state;
    if (given.has_new_gas && !state_is_admissible(state, problem->equations)) {
        explain_inadmissible(problem, state, error);
        return false;
    }
    if (given.has_new_gas || given.has_new_tracers) {
        transfer_parts(transfer, cell, &old, &given);
    }
    transfer->has_new_gas |= given.has_new_gas;
    transfer->has_new_tracers |= given.has_new_tracers;
    field_set(&transfer->to->cells, cell[AXIS_X], cell[AXIS_Y], state);
    return store_tracers(transfer, cell, given.fractions, error);
}

static bool copy_parted_gas(const CutGas *from, CutGas *to, Error *error) {
    if (from->parted_values > 0) {
        if (!(to->parted = allocate(from->parted_values, sizeof *to->parted, error))) {
            return false;
        }
        memcpy(to->parted, from->parted, from->parted_values * sizeof *to->parted);
        to->parted_values = from->parted_values;
    }
    return true;
}

static bool transfer_cells(Transfer *transfer, Error *error) {
    const Box box = grid_box(&transfer->problem->grid);
    for (int64_t row = 0; row < box.rows.end; row++) {
        for (int64_t column = 0; column < box.columns.end; column++) {
            if (!transfer_cell(transfer, (int64_t[]){column, row}, error)) {
                return FAIL_WITHIN(error, "cannot set the fields: in %s",
                                   describe_cell(transfer->problem, column, row).text);
            }
        }
    }
    return true;
}

// Of a 1D scheme that stores them. A changed cell takes the minmod slope, or none beside a solid or
// a boundary.
static void transfer_slopes(const Solution *from, const Solution *to) {
    const int64_t columns = to->cells.columns;
    for (int k = 0; k < to->slopes.components; k++) {
        const double *u = field_row(&to->cells, 0, k);
        for (int64_t i = 0; i < columns; i++) {
            const double left = i > 0 ? u[i] - u[i - 1] : 0;
            const double right = i + 1 < columns ? u[i + 1] - u[i] : 0;
            const double limited = left * right > 0 ? (fabs(left) < fabs(right) ? left : right) : 0;
            const bool is_kept = isnan(u[i]) || u[i] == field_value(&from->cells, i, 0, k);
            field_put(&to->slopes, i, 0, k,
                      is_kept ? field_value(&from->slopes, i, 0, k) : limited);
        }
    }
}

static void transfer_the_rest(const Transfer *transfer) {
    const Solution *from = transfer->from;
    Solution *to = transfer->to;
    to->origin = ORIGIN_FILE;
    to->clock = from->clock;
    to->monitor = from->monitor;
    to->monitor.relative_residual = INFINITY;
    to->monitor.rate = transfer->has_new_gas ? 0 : from->monitor.rate; // zero has it measured
    if (to->clock.step > 0) {
        transfer_slopes(from, to);
    }
}

// The warnings join the run's only if all of it succeeds.
static bool start_new_solver(Run *run, Error *error) {
    Warnings raised = run->input.warnings;
    Solution *solution = &run->solver.solution;
    if (solution->clock.step == 0) {
        warnings_replace(&raised, WARNING_paired_cells, NULL); // these two are judged again
        warnings_replace(&raised, WARNING_single_precision_faint_initial, NULL);
        initial_survey(&run->input.problem, &solution->cells, &raised);
    }
    if (!solver_start(&run->solver, &raised, error)) {
        return FAIL_WITHIN(error, "cannot set the fields");
    }
    run->input.warnings = raised;
    if (solution->earlier.memory) { // the next residual is measured from here
        field_copy(&solution->earlier, &solution->cells);
        solution->earlier_is_odd = solution->clock.step % 2 != 0;
    }
    return true;
}

bool run_assign(Run *run, const Assignment *assignments, int count, Error *error) {
    if (!check_assignments(assignments, count, error)) {
        return false;
    }
    // A solver works only where it was made, so the old one is set aside, to be read or put back.
    Solver old = run->solver, *solver = &run->solver;
    Transfer transfer = {&run->input.problem, assignments, count, &old.solution, &solver->solution};
    bool ok = solver_create(solver, transfer.problem, run->options.execution, error) &&
              copy_parted_gas(&old.solution.cuts.gas, &solver->solution.cuts.gas, error) &&
              transfer_cells(&transfer, error);
    const bool has_changed = transfer.has_new_gas || transfer.has_new_tracers;
    if (ok && has_changed) {
        transfer_the_rest(&transfer);
        ok = start_new_solver(run, error);
    }
    if (!ok || !has_changed) {
        solver_free(solver);
        *solver = old;
        return ok;
    }
    solver->cell_sweeps = old.cell_sweeps;
    solver->computed_sweeps = old.computed_sweeps;
    solver_free(&old);
    input_note_own_fields(&run->input);
    ok = run_retake_rows(run, error);
    run->ending = completion(solver, &run->latest);
    return ok;
}

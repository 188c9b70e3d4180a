// The public functions. Each checks its arguments, and calls src/run in the solver's own modes.
#include "api/machstem.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "api/caller.h"
#include "io/printing.h"
#include "run/assign.h"
#include "run/machine.h"
#include "run/save.h"
#include "run/summary.h"

struct MachstemSimulation {
    Run run;
    Caller caller;
    Arrays arrays;
    LastSave last_save;
    Error step_failure; // if the run's ending is that
    Warnings warnings;
    bool has_warnings; // of the present fields
    char *table;
};

static MachstemStatus outcome(bool ok, const Error *cause, MachstemError *error) {
    if (!ok && error) {
        snprintf(error->message, sizeof error->message, "%s", cause->message);
    }
    return ok                                  ? MACHSTEM_OK
           : cause->status == STATUS_BAD_INPUT ? MACHSTEM_BAD_INPUT
                                               : MACHSTEM_FAILED;
}

static bool is_given(const void *pointer, const char *name, Error *error) {
    return pointer || REFUSE(error, "`%s` is NULL", name);
}

// Every call that computes lies between these two.
static bool enter(MachstemSimulation *simulation, Error *error) {
    if (simulation) {
        caller_suspend(&simulation->caller);
    }
    return is_given(simulation, "simulation", error);
}

static MachstemStatus leave(MachstemSimulation *simulation, bool ok, const Error *cause,
                            MachstemError *error) {
    if (simulation) {
        caller_restore(&simulation->caller);
    }
    return outcome(ok, cause, error);
}

const char *machstem_version(void) {
    return MACHSTEM_VERSION;
}

static bool start(void *run, Error *error) {
    return run_start_in_memory(run, error);
}

// Replaces zero `threads` by the default.
static bool read_input(MachstemSimulation *simulation, const char *source, bool is_text,
                       const char *const *overrides, int *threads, Error *error) {
    Input *input = &simulation->run.input;
    bool ok = is_text ? input_read_text(input, "text", source, strlen(source), error)
                      : read_named_input(source, NULL, 0, input, error);
    for (; ok && overrides && *overrides; overrides++) {
        ok = input_override(input, *overrides, error);
    }
    ok = ok && input_resolve(input, scheme_catalog(), error);
    omp_set_num_threads(simulation->caller.max_threads); // the default may be that count
    *threads = ok && *threads == 0 ? default_threads_for(&input->problem) : *threads;
    return ok;
}

static bool set_up(MachstemSimulation *simulation, int threads, Error *error) {
    Run *run = &simulation->run;
    run->options.execution = (Execution){.threads = limit_threads(threads), .skip = true};
    if (!caller_use_threads(&simulation->caller, run->options.execution.threads, error)) {
        return false;
    }
    caller_suspend(&simulation->caller);
    const bool ok = run->input.initial_file ? with_hdf5(start, run, error) : start(run, error);
    caller_restore(&simulation->caller);
    if (ok) { // a small grid has work for few threads
        simulation->caller.threads = run->options.execution.threads = run->solver.tiling.threads;
        arrays_list(&run->input.problem, &simulation->arrays);
    }
    return ok;
}

static MachstemStatus create(const char *source, bool is_text, const char *const *overrides,
                             int threads, MachstemSimulation **result, MachstemError *error) {
    Error cause;
    MachstemSimulation *simulation = NULL;
    bool ok = is_given(result, "simulation", &cause) &&
              is_given(source, is_text ? "text" : "input", &cause) &&
              ((threads >= 0 && threads <= MAX_THREADS) ||
               REFUSE(&cause, "threads: %d is not from 1 to %d, or 0 for the default", threads,
                      MAX_THREADS)) &&
              (simulation = allocate(1, sizeof *simulation, &cause)) &&
              caller_create(&simulation->caller, &cause);
    if (ok) {
        caller_suspend(&simulation->caller);
        simulation->run.options.start = seconds_now();
        ok = read_input(simulation, source, is_text, overrides, &threads, &cause);
        caller_restore(&simulation->caller);
        ok = ok && set_up(simulation, threads, &cause);
    }
    if (!ok) {
        machstem_free(simulation);
    }
    if (result) {
        *result = ok ? simulation : NULL;
    }
    return outcome(ok, &cause, error);
}

MachstemStatus machstem_create(const char *input, const char *const *overrides, int threads,
                               MachstemSimulation **simulation, MachstemError *error) {
    return create(input, false, overrides, threads, simulation, error);
}

MachstemStatus machstem_create_from_text(const char *text, const char *const *overrides,
                                         int threads, MachstemSimulation **simulation,
                                         MachstemError *error) {
    return create(text, true, overrides, threads, simulation, error);
}

void machstem_free(MachstemSimulation *simulation) {
    if (simulation) {
        run_free(&simulation->run);
        caller_free(&simulation->caller);
        free(simulation->table);
        free(simulation);
    }
}

size_t machstem_cells(const MachstemSimulation *simulation, int axis) {
    const Grid *grid = &simulation->run.input.problem.grid;
    return axis >= 0 && axis < grid->dimensions ? grid->cells[axis] : 0;
}

const char *machstem_field_name(const MachstemSimulation *simulation, int index) {
    const Arrays *arrays = &simulation->arrays;
    return index >= 0 && index < arrays->field_count ? arrays->items[index].name.text : NULL;
}

static bool find_array(const MachstemSimulation *simulation, MachstemField field,
                       const Array **array, Error *error) {
    return is_given(field.name, "name", error) && is_given(field.values, "values", error) &&
           arrays_find(&simulation->run.input.problem, &simulation->arrays, field.name, field.count,
                       array, error);
}

MachstemStatus machstem_get(MachstemSimulation *simulation, const char *name, double *values,
                            size_t count, MachstemError *error) {
    Error cause;
    const Array *array;
    const bool ok = enter(simulation, &cause) &&
                    find_array(simulation, (MachstemField){name, values, count}, &array, &cause);
    if (ok) {
        array_read(&simulation->run, array, values);
    }
    return leave(simulation, ok, &cause, error);
}

static bool set(MachstemSimulation *simulation, const MachstemField *fields, size_t count,
                Error *error) {
    Assignment *assignments = allocate(count, sizeof *assignments, error);
    bool ok = assignments && (count == 0 || is_given(fields, "fields", error));
    for (size_t i = 0; ok && i < count; i++) {
        assignments[i].values = fields[i].values;
        ok = find_array(simulation, fields[i], &assignments[i].array, error);
    }
    ok = ok && run_assign(&simulation->run, assignments, (int)count, error);
    simulation->has_warnings &= !ok;
    free(assignments);
    return ok;
}

MachstemStatus machstem_set(MachstemSimulation *simulation, const MachstemField *fields,
                            size_t count, MachstemError *error) {
    Error cause;
    const bool ok = enter(simulation, &cause) && set(simulation, fields, count, &cause);
    return leave(simulation, ok, &cause, error);
}

// A scheme that treats the last steps differently would do so before every new end.
static bool extend(Run *run, double end, Error *error) {
    const Problem *problem = &run->input.problem;
    if (problem_needs(problem).schedule && run->solver.solution.clock.step > 0) {
        return REFUSE(error,
                      "cannot advance to t = %g, beyond time.end = %g: with these options %s acts "
                      "on the last steps before the end, so set time.end from the start",
                      end, problem->time.end, problem->scheme->name);
    }
    return input_extend(&run->input, end, error);
}

static bool advance(MachstemSimulation *simulation, double until, int64_t steps, Error *error) {
    Run *run = &simulation->run;
    const Clock *clock = &run->solver.solution.clock;
    if (!(until >= clock->time)) {
        return REFUSE(error, "cannot advance to t = %s: the run is at t = %s",
                      number_text(until).text, number_text(clock->time).text);
    }
    if (steps < 0) {
        return REFUSE(error, "cannot advance by %lld steps", (long long)steps);
    }
    // The rejected attempts have spoilt what the solver knows of undisturbed cells.
    if (run->ending == ENDING_NUMERICS) {
        *error = simulation->step_failure;
        return false;
    }
    if (isfinite(until) && until > run->input.problem.time.end && !extend(run, until, error)) {
        return false;
    }
    const Pause pause = {until, clock->step + index_min(steps, INT64_MAX - clock->step)};
    simulation->has_warnings = false;
    if (!run_advance(run, pause, error)) {
        simulation->step_failure = *error;
        return false;
    }
    return true;
}

MachstemStatus machstem_advance(MachstemSimulation *simulation, double until, int64_t steps,
                                MachstemError *error) {
    Error cause;
    const bool ok = enter(simulation, &cause) && advance(simulation, until, steps, &cause);
    return leave(simulation, ok, &cause, error);
}

double machstem_time(const MachstemSimulation *simulation) {
    return simulation->run.solver.solution.clock.time;
}

int64_t machstem_steps(const MachstemSimulation *simulation) {
    return simulation->run.solver.solution.clock.step;
}

const char *machstem_ending(const MachstemSimulation *simulation) {
    return simulation->run.ending == ENDING_PAUSED ? NULL : ending_name(simulation->run.ending);
}

const char *machstem_warning(MachstemSimulation *simulation, int index, const char **identifier) {
    if (!simulation->has_warnings) {
        caller_suspend(&simulation->caller);
        run_final_warnings(&simulation->run, &simulation->warnings);
        caller_restore(&simulation->caller);
        simulation->has_warnings = true;
    }
    if (index < 0 || index >= simulation->warnings.count) {
        return NULL;
    }
    const Warning *warning = &simulation->warnings.items[index];
    if (identifier) {
        *identifier = warning_kinds[warning->id].identifier;
    }
    return warning->text;
}

static bool make_table(MachstemSimulation *simulation, const char *name, Error *error) {
    const bool of_probes = strcmp(name, probes_name) == 0;
    if (!of_probes && strcmp(name, history_name) != 0) {
        return REFUSE(error, "there is no table '%.60s', only %s and %s", name, history_name,
                      probes_name);
    }
    free(simulation->table);
    simulation->table = run_table(&simulation->run, of_probes, error);
    return simulation->table != NULL;
}

MachstemStatus machstem_table(MachstemSimulation *simulation, const char *name, const char **text,
                              MachstemError *error) {
    Error cause;
    const bool ok = enter(simulation, &cause) && is_given(name, "name", &cause) &&
                    is_given((const void *)text, "text", &cause) &&
                    make_table(simulation, name, &cause);
    if (ok) {
        *text = simulation->table;
    }
    return leave(simulation, ok, &cause, error);
}

typedef struct {
    MachstemSimulation *simulation;
    const char *folder;
    bool force;
} Saving;

static bool save(void *context, Error *error) {
    const Saving *saving = context;
    MachstemSimulation *simulation = saving->simulation;
    return (saving->folder[0] || REFUSE(error, "the folder's name is empty")) &&
           run_save(&simulation->run, saving->folder, saving->force, &simulation->last_save,
                    &simulation->step_failure, error);
}

MachstemStatus machstem_save(MachstemSimulation *simulation, const char *folder, int force,
                             MachstemError *error) {
    Error cause;
    const bool ok = enter(simulation, &cause) && is_given(folder, "folder", &cause) &&
                    with_hdf5(save, &(Saving){simulation, folder, force != 0}, &cause);
    return leave(simulation, ok, &cause, error);
}

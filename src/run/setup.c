#include "run/setup.h"

#include <string.h>
#include <sys/stat.h>

#include "io/input/initial_file.h"
#include "io/input/text/text.h"
#include "run/machine.h"

bool find_builtin(const char *name, const Builtin **builtin, Error *error) {
    Nearest nearest = nearest_start(name);
    for (*builtin = builtins; (*builtin)->name; ++*builtin) {
        if (strcmp((*builtin)->name, name) == 0) {
            return true;
        }
        nearest_offer(&nearest, (*builtin)->name, strlen((*builtin)->name));
    }
    return REFUSE(error,
                  "there is no file or built-in problem '%.200s'; the nearest problem is '%s'",
                  name, nearest.text);
}

bool read_builtin(const Builtin *builtin, Input *input, Error *error) {
    return input_read_text(input, builtin->name, builtin->text, strlen(builtin->text), error);
}

// A file wins over a built-in problem of its name; a folder, such as an earlier run's, does not.
bool read_named_input(const char *name, char *const *overrides, int count, Input *input,
                      Error *error) {
    const Builtin *builtin;
    struct stat status;
    const bool is_file =
        strchr(name, '/') || (stat(name, &status) == 0 && !S_ISDIR(status.st_mode));
    bool ok = is_file ? input_read_file(input, name, error)
                      : find_builtin(name, &builtin, error) && read_builtin(builtin, input, error);
    if (ok && input->document.windows_line) {
        WARN(&input->warnings, not_utf8, input->source, input->document.windows_line);
    }
    for (int i = 0; ok && i < count; i++) {
        ok = input_override(input, overrides[i], error);
    }
    return ranks_agree(ok, error);
}

int default_threads_for(const Problem *problem) {
    return box_cells(grid_box(&problem->grid)) > LEAST_THREAD_CELLS ? default_threads() : 1;
}

void warn_of_threads(int threads, Warnings *warnings) {
    const int cores = threads * ranks_count() > 1 ? usable_cores() : 1; // asking takes a while
    if (threads > cores) {
        WARN(warnings, too_many_threads, threads, cores);
    }
}

bool check_memory(const Input *input, Error *error) {
    // The program itself takes more than this, and asking takes longer than setting up such a grid.
    const double negligible = 1e6, needed = solver_bytes(&input->problem);
    const double usable = needed < negligible && ranks_count() == 1 ? INFINITY : usable_memory();
    return ranks_agree(needed <= usable ||
                           REFUSE(error,
                                  "%s: the grid needs %s of memory, and the limit here is %s",
                                  input_origin(input, "grid", "nx"), describe_bytes(needed).text,
                                  describe_bytes(usable).text),
                       error);
}

bool create_solver(const Input *input, Execution execution, Solver *solver, Error *error) {
    return check_memory(input, error) && solver_create(solver, &input->problem, execution, error);
}

bool start_solver(Input *input, Execution execution, const SetupProgress *progress, Solver *solver,
                  Error *error) {
    const Field *cells = &solver->solution.cells;
    const bool filled =
        create_solver(input, execution, solver, error) &&
        (!input->initial_file || initial_file_read(input, cells, error)) &&
        initial_fill(&input->problem, cells, !input->initial_file, progress, &input->warnings,
                     error) &&
        (input->initial_file ? initial_file_read_tracers(input, &solver->solution, error)
                             : initial_fill_tracers(&input->problem, &solver->solution, error));
    if (filled) {
        solver->solution.origin = input->initial_file ? ORIGIN_FILE : ORIGIN_FORMULA;
        initial_survey(&input->problem, cells, &input->warnings);
    }
    input->warnings.may_use_reserve = true;
    return filled && solver_start(solver, &input->warnings, error);
}

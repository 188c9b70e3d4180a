// machstem run
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/oversight.h"
#include "run/run.h"

// out/NAME, where NAME is the input's without its folder and extension.
static void name_default_folder(const char *input, char folder[PATH_MAX]) {
    const char *name = strrchr(input, '/') ? strrchr(input, '/') + 1 : input;
    const char *dot = strrchr(name, '.');
    const bool has_extension = dot && dot > name + strspn(name, ".");
    snprintf(folder, PATH_MAX, "out/%.*s",
             (int)(has_extension ? (size_t)(dot - name) : strlen(name)), name);
}

// Everything that can be wrong with the input shows here, before any file is written.
static bool prepare(Run *run, Error *error) {
    Input *input = &run->input;
    if (!read_named_input(run->arguments, input, error) ||
        !input_resolve(input, scheme_catalog(), error)) {
        return false;
    }
    Oversight oversight;
    const SetupProgress progress = oversight_start(&oversight, run->arguments->flags[FLAG_QUIET]);
    const bool ok =
        start_solver_overseen(input, run->arguments->execution, &progress, &run->solver, error) &&
        ranks_agree(exact_prepare(&run->exact, &input->problem, error), error) &&
        probe_log_create(&run->probes, &input->problem, &run->solver.solution.cells, error);
    if (!oversight_end(&oversight, ok, error)) {
        return false;
    }
    run->latest = solver_diagnostics(&run->solver);
    return record_add_history(&run->record, &run->latest, error);
}

// The checkpoint comes first: once the folder holds anything, it can be resumed.
static bool start_output(Run *run, const char *folder, Error *error) {
    const Claim claim = {run->arguments->flags[FLAG_FORCE], run->probes != NULL,
                         run->input.initial_file};
    if (!folder_claim(&run->folder, folder, claim, error)) {
        return false;
    }
    run->input.warnings.may_use_reserve = true;
    warn_of_threads(run->arguments, &run->input.warnings);
    show_warnings(&run->input.warnings);
    return run_begin_output(run, error);
}

bool command_run(const Arguments *arguments, Error *error) {
    char default_folder[PATH_MAX];
    name_default_folder(arguments->words[1], default_folder);
    const char *folder =
        arguments->flags[FLAG_OUTPUT] ? arguments->flags[FLAG_OUTPUT] : default_folder;
    Run run = {.arguments = arguments};
    catch_stop_signals();
    const bool ok =
        prepare(&run, error) && start_output(&run, folder, error) && run_to_the_end(&run, error);
    run_free(&run);
    return ok;
}

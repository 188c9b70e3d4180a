// machstem check
#include <string.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "core/initial/initial.h"
#include "io/input/initial_file.h"
#include "io/output/probe_log.h"
#include "run/machine.h"

bool check_data(Input *input, Error *error) {
    Exact exact;
    ProbeLog *log = NULL;
    const bool ok = (!input->initial_file || (initial_file_read(input, NULL, error) &&
                                              initial_file_read_tracers(input, NULL, error))) &&
                    initial_check(&input->problem, !input->initial_file, error) &&
                    exact_prepare(&exact, &input->problem, error) &&
                    probe_log_create(&log, &input->problem, NULL, error);
    probe_log_free(log);
    return ok;
}

// The memory is a comment, so that the whole output is an input.
static bool print_result(const Arguments *arguments, Input *input, Error *error) {
    const double bytes = solver_bytes(&input->problem);
    const char *settings = strchr(input->resolved, '\n') + 1;
    show_warnings(&input->warnings);
    if (!arguments->flags[FLAG_JSON]) {
        print("# Memory needed for the grid: %s\n%s", describe_bytes(bytes).text, settings);
        return true;
    }
    Json json = json_start();
    json_text(&json, json.root, "input", settings);
    json_number(&json, json.root, "memory_bytes", bytes);
    return print_json(&json, error);
}

bool command_check(const Arguments *arguments, Error *error) {
    Input input = {0};
    const bool ok = read_command_input(arguments, &input, error) &&
                    input_resolve(&input, scheme_catalog(), error) && check_memory(&input, error) &&
                    check_data(&input, error) && print_result(arguments, &input, error);
    input_free(&input);
    return ok;
}

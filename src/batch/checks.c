#include "batch/checks.h"

#include <stdlib.h>
#include <string.h>

#include "batch/case_input.h"
#include "run/machine.h"

// Beside its grid, a run has its code and up to four copies for output.
static double process_bytes(const Problem *problem) {
    const double grid = solver_bytes(problem), mebibyte = 1 << 20;
    return grid + fmin(2 * grid, 64 * mebibyte) + 8 * mebibyte;
}

// A case's folder is emptied when the case starts, and by --force.
static bool check_initial_file_is_safe(const Batch *batch, const Input *input, Error *error) {
    char folder[PATH_MAX], file[PATH_MAX];
    if (!input->initial_file || !realpath(batch->options.folder, folder) ||
        !realpath(input->initial_file, file)) {
        return true;
    }
    const Path start = path_in(folder, "case_");
    const size_t length = strlen(start.text);
    return strncmp(file, start.text, length) != 0 || !strchr(file + length, '/') ||
           REFUSE(error, "%s: the file is in a folder of this batch; choose another folder with -o",
                  input_origin(input, "initial", "file"));
}

static bool keep_values(const Batch *batch, int64_t index, const Input *input, Error *error) {
    bool ok = true;
    for (int64_t i = 0; ok && i < batch->plan.columns.count; i++) {
        const Column *column = &batch->plan.columns.items[i];
        const char *value = plan_value(&batch->plan, index, i);
        if (!*value && !column->is_label) {
            // Resolving adds the defaults, but replaces an outline's name by its points.
            value = case_input_value(&batch->input, column->name);
            value = *value ? value : case_input_value(input, column->name);
        }
        ok = row_add(&batch->cases[index].values, column->name, value, error);
    }
    return ok;
}

static bool check_case(Batch *batch, int64_t index, Input *input, Error *error) {
    const BatchOptions *options = &batch->options;
    Case *own = &batch->cases[index];
    if (!case_input_resolve(&batch->input, &batch->plan, index, input, error) ||
        !check_memory(input, error) || !options->check_data(input, error) ||
        !check_initial_file_is_safe(batch, input, error) ||
        !fingerprint_of(input, &batch->known_file, &own->fingerprint, error)) {
        return FAIL_WITHIN(error, "case %lld (%s)", (long long)index + 1,
                           plan_describe(&batch->plan, index).text);
    }
    own->bytes = process_bytes(&input->problem);
    own->has_probes = input->problem.probe_count > 0;
    for (int i = 0; i < input->warnings.count; i++) {
        own->has_warning[input->warnings.items[i].id] = true;
        options->show_warning(options->context, index, &input->warnings.items[i]);
    }
    return keep_values(batch, index, input, error);
}

bool checks_run(Batch *batch, Error *error) {
    const BatchOptions *options = &batch->options;
    bool ok = true;
    for (int64_t index = 0; ok && index < batch->plan.count; index++) {
        if (options->should_stop(options->context)) {
            error_set(error, STATUS_STOPPED,
                      "stopped while checking the cases; nothing was written");
            return false;
        }
        Input input = {0};
        ok = check_case(batch, index, &input, error);
        input_free(&input);
        options->show_progress(options->context, true, index + 1, batch->plan.count);
    }
    return ok;
}

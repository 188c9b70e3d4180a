#include "batch/checks.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "batch/case_input.h"
#include "io/hdf5_ranks.h"
#include "run/machine.h"

enum { CASES_PER_THREAD = 4 };

// Those that the cases will use.
static int core_count(const BatchOptions *options) {
    return (int)index_min(options->jobs * options->execution.threads, usable_cores());
}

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

static bool keep_case(Batch *batch, int64_t index, Input *input, Error *error) {
    const BatchOptions *options = &batch->options;
    Case *own = &batch->cases[index];
    if (!check_initial_file_is_safe(batch, input, error) ||
        !fingerprint_of(input, &batch->known_file, &own->fingerprint, error)) {
        return false;
    }
    own->bytes = process_bytes(&input->problem);
    own->has_probes = input->problem.probe_count > 0;
    for (int i = 0; i < input->warnings.count; i++) {
        own->has_warning[input->warnings.items[i].id] = true;
        options->show_warning(options->context, index, &input->warnings.items[i]);
    }
    return keep_values(batch, index, input, error);
}

typedef struct {
    Input input;
    bool ok;
    Error error;
} Check;

// The data take most of the time, so several cases' are checked at once. But only the main thread
// may call HDF5 or MPI.
static void check_group(const Batch *batch, int64_t first, int count, Check *checks) {
    const BatchOptions *options = &batch->options;
    bool shares = count > 1 && !hdf5_goes_through_mpi();
    for (int i = 0; i < count; i++) {
        Check *own = &checks[i];
        own->ok =
            case_input_resolve(&batch->input, &batch->plan, first + i, &own->input, &own->error) &&
            check_memory(&own->input, &own->error);
        shares &= !own->input.initial_file;
    }
#pragma omp parallel for schedule(dynamic) num_threads(shares ? core_count(options) : 1)
    for (int i = 0; i < count; i++) {
        checks[i].ok = checks[i].ok && options->check_data(&checks[i].input, &checks[i].error);
    }
}

static bool keep_group(Batch *batch, int64_t first, int count, Check *checks, Error *error) {
    bool ok = true;
    for (int i = 0; i < count; i++) {
        Check *own = &checks[i];
        if (ok && !(own->ok && keep_case(batch, first + i, &own->input, &own->error))) {
            *error = own->error;
            ok = FAIL_WITHIN(error, "case %lld (%s)", (long long)first + i + 1,
                             plan_describe(&batch->plan, first + i).text);
        }
        input_free(&own->input);
    }
    return ok;
}

bool checks_run(Batch *batch, Error *error) {
    const BatchOptions *options = &batch->options;
    const int64_t all = batch->plan.count, most = CASES_PER_THREAD * core_count(options);
    Check *checks = allocate(index_min(most, all), sizeof *checks, error);
    bool ok = checks != NULL;
    for (int64_t first = 0; ok && first < all; first += most) {
        const int count = (int)index_min(most, all - first);
        check_group(batch, first, count, checks);
        ok = keep_group(batch, first, count, checks, error);
        if (ok && options->should_stop(options->context)) {
            error_set(error, STATUS_STOPPED,
                      "stopped while checking the cases; nothing was written");
            ok = false;
        }
        options->show_progress(options->context, true, first + count, all);
    }
    free(checks);
    // The idle threads would spin for some milliseconds, on cores that the first cases need.
    (void)omp_pause_resource_all(omp_pause_soft); // only a hint
    return ok;
}

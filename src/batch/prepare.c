// From a batch's options to cases that are checked and have their folders.
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "batch/changes.h"
#include "batch/checks.h"
#include "batch/results.h"
#include "run/machine.h"

// A process that has just been killed holds its lock for a moment longer.
static const double dying_seconds = 0.5;

static bool read_inputs(Batch *batch, Error *error) {
    const BatchOptions *options = &batch->options;
    Plan *plan = &batch->plan;
    batch->input_stamp = stamp_of(options->input);
    bool ok = read_named_input(options->input, options->overrides, options->override_count,
                               &batch->input, error) &&
              plan_read(plan, options->table, options->varied, options->varied_count, error);
    for (int i = 0; ok && i < options->override_count; i++) {
        ok = plan_allows(plan, options->overrides[i], error);
    }
    Warnings *warnings = &batch->input.warnings;
    if (ok && plan->table.windows_line) {
        WARN(warnings, not_utf8, plan->table.name, plan->table.windows_line);
    }
    for (int i = 0; ok && i < warnings->count; i++) {
        options->show_warning(options->context, -1, &warnings->items[i]);
    }
    if (ok && plan->table.doubtful_line) {
        options->show_note(options->context,
                           phrase("%.200s:%d: there is one heading, so commas are read as decimal "
                                  "marks",
                                  plan->table.name, plan->table.doubtful_line)
                               .text);
    }
    return ok && (batch->cases = allocate(plan->count, sizeof *batch->cases, error));
}

static bool check_folder(const char *folder, Error *error) {
    if (folder_has(folder, summary_name) || folder_has(folder, checkpoint_name)) {
        return REFUSE(error, "%s holds a single run; choose another folder with -o", folder);
    }
    return !folder_has(folder, results_name) || folder_has(folder, manifest_name) ||
           REFUSE(error,
                  "%s/%s has no %s beside it, and a batch would replace it; rename it, or choose "
                  "another folder with -o",
                  folder, results_name, manifest_name);
}

static bool take_folder(Batch *batch, Error *error) {
    const BatchOptions *options = &batch->options;
    const char *folder = options->folder;
    if (!check_folder(folder, error) || !locks_open(&batch->locks, folder, error)) {
        return false;
    }
    if (!locks_try(&batch->locks, LOCK_OF_BATCH, dying_seconds)) {
        return REFUSE(error, "%s is locked: another batch is using it", folder);
    }
    for (int tries = 1; !locks_try(&batch->locks, LOCK_OF_CASES, dying_seconds); tries++) {
        if (options->should_stop(options->context) || seconds_now() > options->deadline) {
            error_set(error, STATUS_STOPPED,
                      "stopped while cases of an earlier batch were running");
            return false;
        }
        if (tries == 2) {
            options->show_note(options->context,
                               "waiting for the cases of an earlier batch to stop");
        }
    }
    return !folder_has(folder, manifest_name) || manifest_read(folder, &batch->earlier, error);
}

// The manifest stays until it is replaced, so --force can be given again after a kill.
static bool start_over(Batch *batch, Error *error) {
    const char *folder = batch->options.folder;
    const Path results = path_in(folder, results_name);
    bool ok = unlink(results.text) == 0 || errno == ENOENT ||
              FAIL(error, "cannot remove %s: %s", results.text, strerror(errno));
    for (int64_t i = 0; ok && i < batch->earlier.cases.count; i++) {
        ok = case_folder_clear(case_path(folder, batch->earlier.cases.items[i].number).text, error);
    }
    manifest_free(&batch->earlier);
    return ok;
}

// A case with the input of an earlier one takes its folder, wherever it now stands in the order.
static bool take_earlier_cases(Batch *batch, Error *error) {
    const BatchOptions *options = &batch->options;
    for (Case *own = batch->cases; own < batch->cases + batch->plan.count; own++) {
        Earlier *earlier = manifest_find(&batch->earlier, own->fingerprint.whole);
        if (earlier) {
            earlier->is_taken = true;
            own->number = earlier->number;
        }
    }
    int64_t left_out = 0;
    bool ok = changes_check_earlier(batch, &left_out, error);
    for (Case *own = batch->cases; ok && own < batch->cases + batch->plan.count; own++) {
        bool has_input = false;
        ok = (!own->number || changes_check_folder(batch, own, &has_input, error)) &&
             (!has_input || outcome_read(case_path(options->folder, own->number).text,
                                         own->has_probes, &own->outcome, NULL, error));
    }
    if (ok && left_out > 0) {
        options->show_note(options->context,
                           phrase("this command leaves out %lld of the earlier cases; they keep "
                                  "their folders, and have no rows",
                                  (long long)left_out)
                               .text);
    }
    return ok;
}

// New numbers follow those of the kept cases, and pass over any folder that holds a run.
static void number_new_cases(Batch *batch) {
    Case *end = batch->cases + batch->plan.count;
    int last = 0;
    for (const Case *own = batch->cases; own < end; own++) {
        last = own->number > last ? own->number : last;
    }
    for (Case *own = batch->cases; own < end; own++) {
        while (!own->number) {
            const Path path = case_path(batch->options.folder, ++last);
            own->number = case_folder_is_used(path.text) ? 0 : last;
        }
        batch->waiting += !own->outcome.is_final;
    }
}

bool batch_prepare(Batch *batch, Error *error) {
    if (!read_inputs(batch, error) || !checks_run(batch, error) || !take_folder(batch, error) ||
        !(batch->options.force ? start_over(batch, error) : take_earlier_cases(batch, error))) {
        return false;
    }
    number_new_cases(batch);
    const bool ok =
        manifest_write(batch->options.folder, &batch->earlier, &batch->plan, batch->cases, error);
    manifest_free(&batch->earlier);
    return ok;
}

void batch_free(Batch *batch) {
    for (int64_t i = 0; batch->cases && i < batch->plan.count; i++) {
        free(batch->cases[i].values.text);
        outcome_free(&batch->cases[i].outcome);
    }
    free(batch->cases);
    manifest_free(&batch->earlier);
    locks_close(&batch->locks);
    input_free(&batch->input);
    plan_free(&batch->plan);
}

#include "batch/job.h"

#include <stdio.h>
#include <string.h>

#include "batch/case_input.h"
#include "batch/changes.h"

static Readiness prepare_new_run(Batch *batch, Job *job, Input *input, Error *error) {
    const Case *own = &batch->cases[job->index];
    Fingerprint now;
    const bool is_resolved =
        case_input_resolve(&batch->input, &batch->plan, job->index, input, error) &&
        fingerprint_of(input, &batch->known_file, &now, error);
    if (!is_resolved && error->status != STATUS_BAD_INPUT) {
        return JOB_HAS_FAILED;
    }
    if (!is_resolved || now.whole != own->fingerprint.whole) {
        error_set(error, STATUS_BAD_INPUT,
                  "%s has changed while the batch ran, so it has started no more cases. Undo the "
                  "change and give the same command, or start over with --force",
                  !is_resolved                        ? "a file that the input names"
                  : now.text == own->fingerprint.text ? input->initial_file
                                                      : "the outline's file");
        return JOB_HAS_NEW_INPUT;
    }
    snprintf(job->initial_file, sizeof job->initial_file, "%s",
             input->initial_file ? input->initial_file : "");
    job->initial_stamp = batch->known_file.stamp;
    const Path folder = case_path(batch->options.folder, own->number);
    return case_folder_start(folder.text, input->resolved, error) ? JOB_IS_READY : JOB_HAS_FAILED;
}

Readiness job_prepare(Batch *batch, Job *job, Error *error) {
    const Case *own = &batch->cases[job->index];
    const Path folder = case_path(batch->options.folder, own->number);
    bool has_input;
    if (!changes_check_folder(batch, own, &has_input, error)) {
        return JOB_HAS_FAILED;
    }
    // A pending case with a summary has lost files, which a resume would not bring back.
    const bool is_damaged =
        own->outcome.status == CASE_PENDING && folder_has(folder.text, summary_name);
    job->resumes = has_input && !is_damaged && folder_has(folder.text, checkpoint_name);
    if (job->resumes) {
        return JOB_IS_READY;
    }
    Input input = {0};
    const Readiness readiness = prepare_new_run(batch, job, &input, error);
    input_free(&input);
    return readiness;
}

// The process works in the batch's folder, so that its messages do not depend on where that is.
bool job_start(const Batch *batch, const Job *job, double seconds_left, Process *process,
               Error *error) {
    const BatchOptions *options = &batch->options;
    const Phrase name = case_name(batch->cases[job->index].number),
                 input = phrase("%s/%s", name.text, input_name),
                 threads = phrase("--threads=%d", options->execution.threads),
                 simd = phrase("--simd=%s", simd_name(options->execution.simd)),
                 wall_time = phrase("--wall-time=0:0:%.3f", seconds_left);
    const char *arguments[12] = {"machstem", job->resumes ? "resume" : "run", "--quiet",
                                 threads.text, simd.text};
    const char **next = arguments + 5;
    if (!options->execution.skip) {
        *next++ = "--no-skip";
    }
    if (isfinite(seconds_left)) {
        *next++ = wall_time.text;
    }
    if (!job->resumes) {
        *next++ = input.text;
        *next++ = "--force"; // for the input.ini that is there
        *next++ = "-o";
    }
    *next = name.text;
    return process_start(process, options->program, arguments, options->folder, error);
}

// The summary may be an earlier attempt's.
static bool explains(const Outcome *outcome, const Process *process) {
    return outcome->is_final ||
           (outcome->status == CASE_STOPPED && process->status == STATUS_STOPPED) ||
           (outcome->status == CASE_FAILED && process->status == STATUS_FAILED);
}

static bool fail_without_summary(Outcome *outcome, const Job *job, const Process *process,
                                 Error *error) {
    const Error failure = process_failure(process);
    const bool is_refused = failure.status == STATUS_BAD_INPUT;
    Error told;
    error_set(&told, STATUS_FAILED, "%s%s", failure.message,
              job->resumes && is_refused ? "; to start the case again, delete its folder" : "");
    return outcome_fail(outcome,
                        is_refused                         ? "input"
                        : process->status == STATUS_FAILED ? "system"
                                                           : "crash",
                        told.message, error);
}

bool job_judge(Batch *batch, const Job *job, const Process *process, bool has_stopped,
               Error *error) {
    const BatchOptions *options = &batch->options;
    Case *own = &batch->cases[job->index];
    const Path folder = case_path(options->folder, own->number);
    if (job->initial_file[0] && stamp_of(job->initial_file) != job->initial_stamp) {
        return case_folder_clear(folder.text, error) &&
               outcome_fail(&own->outcome, "input",
                            "the initial file was written while the case ran", error);
    }
    Warnings warnings = {.may_use_reserve = true};
    if (!outcome_read(folder.text, own->has_probes, &own->outcome, &warnings, error)) {
        return false;
    }
    for (int i = 0; i < warnings.count; i++) {
        options->show_warning(options->context, job->index, &warnings.items[i]);
    }
    return explains(&own->outcome, process) || has_stopped ||
           fail_without_summary(&own->outcome, job, process, error);
}

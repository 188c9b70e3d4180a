// machstem batch
#include "cli/commands.h"

#include <inttypes.h>
#include <signal.h>

#include "batch/batch.h"
#include "batch/process.h"
#include "batch/results.h"
#include "cli/console.h"
#include "cli/signals.h"
#include "run/machine.h"

// With --quiet too, so many failures are shown. The table has them all.
enum { MOST_FAILURES_SHOWN = 20 };

typedef struct {
    Batch batch;
    Progress progress;
    bool has_shown[WARNING_KINDS];
    int failures;
} Watch;

static const char *plural(int64_t count) {
    return count == 1 ? "" : "s";
}

static void show_note(void *context, const char *text) {
    Watch *watch = context;
    progress_end(&watch->progress);
    warn("%s", text);
}

// Each kind is shown for the first case that has it.
static void show_warning(void *context, int64_t index, const Warning *warning) {
    Watch *watch = context;
    if (index < 0) {
        show_note(watch, warning->text);
    } else if (!watch->has_shown[warning->id]) {
        watch->has_shown[warning->id] = true;
        progress_end(&watch->progress);
        warn("with %s: %s", plan_describe(&watch->batch.plan, index).text, warning->text);
    }
}

// A log gets a line for each case instead.
static void show_progress(void *context, bool is_checking, int64_t done, int64_t count) {
    Watch *watch = context;
    if (is_checking || watch->progress.terminal) {
        const Phrase stage = phrase("%" PRId64 " of %" PRId64 " cases%s ", done, count,
                                    is_checking ? " checked" : "");
        progress_show_stage(&watch->progress, stage.text, (double)done / (double)count,
                            seconds_now());
    }
}

static void show_ending(void *context, int64_t index) {
    Watch *watch = context;
    const Batch *batch = &watch->batch;
    const Case *own = &batch->cases[index];
    const bool has_failed = own->outcome.status == CASE_FAILED;
    if ((has_failed && watch->failures++ < MOST_FAILURES_SHOWN) ||
        !(watch->progress.quiet || watch->progress.terminal)) {
        progress_end(&watch->progress);
        tell("%" PRId64 "/%" PRId64 " %s (%s) %s%s%s", batch->ended, batch->waiting,
             case_name(own->number).text, plan_describe(&batch->plan, index).text,
             case_status_names[own->outcome.status], has_failed ? ": " : "",
             has_failed && own->outcome.message ? own->outcome.message : "");
    }
}

static void announce(const Batch *batch) {
    const int64_t count = batch->plan.count, jobs = index_min(batch->options.jobs, batch->waiting);
    const int threads = batch->options.execution.threads;
    const Phrase earlier = phrase(", %" PRId64 " done earlier", count - batch->waiting);
    const Phrase work =
        phrase("; %" PRId64 " job%s of %d thread%s", jobs, plural(jobs), threads, plural(threads));
    tell("%s: %" PRId64 " case%s%s%s", batch->input.source, count, plural(count),
         batch->waiting < count ? earlier.text : "", jobs > 0 ? work.text : "");
}

typedef struct {
    int64_t of_status[CASE_STATUSES], of_warning[WARNING_KINDS];
    Status status;
} Counts;

static Counts count_cases(const Batch *batch) {
    Counts counts = {0};
    for (const Case *own = batch->cases; own < batch->cases + batch->plan.count; own++) {
        counts.of_status[own->outcome.status]++;
        for (WarningId id = 0; id < WARNING_KINDS; id++) {
            counts.of_warning[id] += case_has_warning(own, id);
        }
    }
    counts.status = counts.of_status[CASE_PENDING] || counts.of_status[CASE_STOPPED]
                        ? STATUS_STOPPED
                    : counts.of_status[CASE_FAILED] ? STATUS_FAILED
                                                    : STATUS_FINISHED;
    return counts;
}

static bool print_as_json(const Arguments *arguments, const Batch *batch, const Counts *counts,
                          Error *error) {
    Json json = json_start();
    json_text(&json, json.root, "status",
              counts->status == STATUS_STOPPED  ? "stopped"
              : counts->status == STATUS_FAILED ? "failed"
                                                : "finished");
    json_text(&json, json.root, "results", path_in(batch->options.folder, results_name).text);
    json_number(&json, json.root, "cases", (double)batch->plan.count);
    for (int status = CASE_FINISHED; status >= 0; status--) {
        json_number(&json, json.root, case_status_names[status], (double)counts->of_status[status]);
    }
    json_number(&json, json.root, "ran", (double)batch->ended);
    json_number(&json, json.root, "jobs", batch->options.jobs);
    json_number(&json, json.root, "wall_seconds", seconds_now() - arguments->start);
    cJSON *warnings = json_object(&json, json.root, "warnings");
    for (WarningId id = 0; id < WARNING_KINDS; id++) {
        if (counts->of_warning[id] > 0) {
            json_number(&json, warnings, warning_kinds[id].identifier,
                        (double)counts->of_warning[id]);
        }
    }
    return print_json(&json, error);
}

static void print_counts(const Arguments *arguments, const Batch *batch, const Counts *counts) {
    print("Finished %" PRId64 " of %" PRId64 " case%s. This command ran %" PRId64 ", in %.3g s.\n",
          counts->of_status[CASE_FINISHED], batch->plan.count, plural(batch->plan.count),
          batch->ended, seconds_now() - arguments->start);
    for (WarningId id = 0; id < WARNING_KINDS; id++) {
        if (counts->of_warning[id] > 0) {
            print("Cases with the warning %s: %" PRId64 "\n", warning_kinds[id].identifier,
                  counts->of_warning[id]);
        }
    }
    print("Results are in %s\n", path_in(batch->options.folder, results_name).text);
}

static bool conclude(const Arguments *arguments, const Batch *batch, Error *error) {
    const Counts counts = count_cases(batch);
    const int64_t *cases = counts.of_status, count = batch->plan.count;
    if (arguments->flags[FLAG_JSON]) {
        if (!print_as_json(arguments, batch, &counts, error)) {
            return false;
        }
    } else if (!arguments->flags[FLAG_QUIET]) {
        print_counts(arguments, batch, &counts);
    }
    if (counts.status == STATUS_STOPPED) {
        error_set(error, STATUS_STOPPED,
                  "stopped with %" PRId64 " of %" PRId64
                  " cases to go; the same command%s carries on",
                  cases[CASE_PENDING] + cases[CASE_STOPPED], count,
                  batch->options.force ? " without --force" : "");
        return false;
    }
    return counts.status == STATUS_FINISHED ||
           FAIL(error, "%" PRId64 " of %" PRId64 " cases failed; %s says why", cases[CASE_FAILED],
                count, path_in(batch->options.folder, results_name).text);
}

// Cases of one thread each, side by side, use a machine best.
static bool share_cores(const Arguments *arguments, BatchOptions *options, Error *error) {
    const char *asked = arguments->flags[FLAG_JOBS];
    const int threads = arguments->flags[FLAG_THREADS] ? arguments->execution.threads : 1;
    int64_t jobs = index_max(1, usable_cores() / threads);
    const bool ok = !asked || parse_count(FLAG_JOBS, asked, 1, MAX_PROCESSES, &jobs, error);
    options->execution = arguments->execution;
    options->execution.threads = threads;
    options->jobs = (int)index_min(jobs, process_limit());
    return ok;
}

// Through /proc, every case is run by this very program, even if its file is replaced meanwhile.
static BatchOptions options_for(const Arguments *arguments, const char *folder, Watch *watch) {
    return (BatchOptions){.input = arguments->words[1],
                          .folder = folder,
                          .overrides = arguments->words + 2,
                          .override_count = arguments->word_count - 2,
                          .table = arguments->flags[FLAG_CASES],
                          .varied = arguments->varied,
                          .varied_count = arguments->varied_count,
                          .force = arguments->flags[FLAG_FORCE],
                          .program = "/proc/self/exe",
                          .deadline = arguments->start + arguments->wall_seconds,
                          .check_data = check_data,
                          .context = watch,
                          .should_stop = should_stop,
                          .show_note = show_note,
                          .show_warning = show_warning,
                          .show_progress = show_progress,
                          .show_ending = show_ending};
}

bool command_batch(const Arguments *arguments, Error *error) {
    const bool quiet = arguments->flags[FLAG_QUIET];
    const Path folder = output_folder(arguments, "_batch");
    Watch watch = {.progress = progress_start(quiet, 0)};
    Batch *batch = &watch.batch;
    batch->options = options_for(arguments, folder.text, &watch);
    catch_stop_signals();
    signal(SIGCHLD, SIG_DFL); // if the caller ignores it, the cases' exit statuses are lost
    bool ok = share_cores(arguments, &batch->options, error) && batch_prepare(batch, error);
    progress_end(&watch.progress);
    if (ok && !quiet) {
        announce(batch);
        watch.progress = progress_start(false, 0);
    }
    ok = ok && batch_run(batch, error);
    progress_end(&watch.progress);
    ok = ok && conclude(arguments, batch, error);
    batch_free(batch);
    return ok;
}

// Resuming a run from its checkpoint.
#include <stdio.h>
#include <string.h>

#include "io/input/keys.h"
#include "io/output/checkpoint.h"
#include "run/machine.h"
#include "run/output.h"

// Sets an entry that differs from the checkpoint's, if its key may change.
static bool apply_change(Input *input, const Input *saved, Entry entry, Error *error) {
    const Entry *present = document_find(&input->document, entry.section, entry.key);
    const Entry *before =
        present ? present : document_find(&saved->document, entry.section, entry.key);
    const Key *key = key_find(entry.section, entry.key);
    const bool resumable = key && (key->flags & KEY_RESUMABLE);
    if (!entry_is_key(&entry) ||
        (!resumable && before && strcmp(before->value, entry.value) == 0)) {
        return true;
    }
    if (key && !resumable) {
        return REFUSE(error,
                      "%s cannot change on resume (the checkpoint has %.100s); only time.end, "
                      "time.max_steps, time.steady, time.steady_relative and [output] can",
                      entry.origin, before ? before->value : "none");
    }
    return input_set(input, entry, error);
}

// What the user has edited in the folder's input.ini counts as overridden, and so is not lost.
static bool apply_edits(Run *run, const Input *saved, Input *edited, Error *error) {
    const Path path = path_in(run->folder.path, input_name);
    bool ok =
        !folder_has(run->folder.path, input_name) || input_read_file(edited, path.text, error);
    for (int i = 0; ok && i < edited->document.count; i++) {
        // Below the command line's overrides and above the checkpoint's, where keys are rivals.
        Entry entry = edited->document.entries[i];
        entry.provenance = FROM_EDIT;
        ok = apply_change(&run->input, saved, entry, error);
    }
    return ok;
}

// Whether an entry of the checkpoint's is missing from an input.ini that was read.
static bool was_deleted(const Entry *entry, const Input *edited) {
    return edited->source && entry_is_key(entry) && entry->provenance == FROM_FILE &&
           !document_find(&edited->document, entry->section, entry->key);
}

static void forget_deleted_keys(Input *input, const Input *edited) {
    for (int i = 0; i < input->document.count; i++) {
        Entry *entry = &input->document.entries[i];
        const Key *key = was_deleted(entry, edited) ? key_find(entry->section, entry->key) : NULL;
        if (key && (key->flags & (KEY_RESUMABLE | KEY_REQUIRED)) == KEY_RESUMABLE) {
            document_remove(entry);
        }
    }
}

// Of those that were not forgotten, and whose default would be another value.
static void warn_of_deleted_keys(Input *input, const Input *edited) {
    const Entry *first = NULL;
    int count = 0;
    for (int i = 0; i < input->document.count; i++) {
        const Entry *entry = &input->document.entries[i];
        const Key *key = was_deleted(entry, edited) ? key_find(entry->section, entry->key) : NULL;
        if (key && !(key->fallback && strcmp(key->fallback, entry->value) == 0)) {
            first = count++ ? first : entry;
        }
    }
    if (first) {
        WARN(&input->warnings, deleted_key, first->section, first->key, edited->source,
             first->value,
             count > 1 ? "; so do other deleted keys, which that file now shows again" : "");
    }
}

// `keys` is a list such as "time.end output.times".
static bool any_key_differs(const char *keys, const Document *a, const Document *b) {
    char section[32], key[32];
    bool differs = false;
    for (int used; keys && sscanf(keys, " %31[^.].%31s%n", section, key, &used) == 2;
         keys += used) {
        differs |=
            strcmp(document_value(a, section, key, ""), document_value(b, section, key, "")) != 0;
    }
    return differs;
}

// The checkpoint's warnings replace those that its input has just raised again, unless their keys
// have changed.
static bool restore_warnings(Run *run, const Input *saved, Error *error) {
    const Warnings raised = run->input.warnings;
    if (!checkpoint_read_warnings(run->folder.path, &run->input.warnings, error)) {
        return false;
    }
    for (WarningId id = 0; id < WARNING_KINDS; id++) {
        if (any_key_differs(warning_kinds[id].keys, &saved->document, &run->input.document)) {
            warnings_replace(&run->input.warnings, id, &raised);
        }
    }
    return true;
}

// `saved` is the checkpoint's input with any defaults that its version did not know of.
static bool restore_input(Run *run, char *const *overrides, int count, Input *saved, Error *error) {
    Input *edited = &run->edited;
    const char *folder = run->folder.path;
    if (!checkpoint_read_input(folder, saved, error) ||
        !checkpoint_read_input(folder, &run->input, error)) {
        return false;
    }
    bool changed =
        input_resolve(saved, scheme_catalog(), error) && apply_edits(run, saved, edited, error);
    for (int i = 0; changed && i < count; i++) {
        Entry entry;
        changed = document_parse_override(&run->input.arena, overrides[i], &entry, error) &&
                  apply_change(&run->input, saved, entry, error);
    }
    forget_deleted_keys(&run->input, edited);
    if (!ranks_agree(changed && input_resolve(&run->input, scheme_catalog(), error), error) ||
        !restore_warnings(run, saved, error)) {
        return false;
    }
    warn_of_deleted_keys(&run->input, edited);
    return true;
}

// The run has had the warnings of its start, unless version 1.1 stopped it before its first step.
static bool restart_solver(Run *run, Error *error) {
    Warnings raised = {0}, *kept = &run->input.warnings;
    const bool ok = solver_start(&run->solver, &raised, error);
    for (int i = 0; run->solver.solution.clock.step == 0 && i < raised.count; i++) {
        if (!warnings_have(kept, raised.items[i].id)) {
            warnings_replace(kept, raised.items[i].id, &raised);
        }
    }
    return ok;
}

static bool restore_state(Run *run, Error *error) {
    const Problem *problem = &run->input.problem;
    const Clock *clock = &run->solver.solution.clock;
    if (!create_solver(&run->input, run->options.execution, &run->solver, error)) {
        return false;
    }
    const double start = seconds_now(), minutes = run->input.output.checkpoint_minutes;
    if (!checkpoint_read_state(run->folder.path, problem, &run->solver.solution, &run->record,
                               &run->latest, error)) {
        return false;
    }
    // The solids of an initial file cannot be told from those that version 1.1 had thickened.
    run->solver.solution.origin = run->input.predates_band && !run->input.initial_file
                                      ? ORIGIN_SPLIT_CUT_CELLS
                                      : ORIGIN_CHECKPOINT;
    // Until a checkpoint has been timed, guess that writing takes a few times as long as reading.
    run->file_seconds = 3 * (seconds_now() - start);
    run->next_checkpoint = minutes > 0 ? seconds_now() + 60 * minutes : INFINITY;
    if (problem->time.end < clock->time) {
        return REFUSE(error, "%s: the run is already past that, at t = %g",
                      input_origin(&run->input, "time", "end"), clock->time);
    }
    return restart_solver(run, error) && exact_prepare(&run->exact, problem, error) &&
           probe_log_create(&run->probes, problem, &run->solver.solution.cells, error);
}

static bool has_snapshot(const Run *run, int64_t number) {
    double has = folder_has(run->folder.path, snapshot_name(number).text);
    ranks_max(&has, 1);
    return has > 0;
}

// Takes the folder back to the checkpoint. The series drops its snapshots before they go. A
// finished run keeps its last snapshot and rows until new ones replace them, as writing may fail.
static bool drop_later_output(Run *run, bool is_finished, Error *error) {
    const int64_t kept = run->record.snapshot_count + (is_finished && run_lacks_snapshot(run));
    const bool lists_too_much = !is_finished || has_snapshot(run, kept);
    return (!lists_too_much || run_submit(run, JOB_LISTS, error)) &&
           run_wait_for_output(run, error) && folder_prune(&run->folder, kept, error);
}

static bool restore_output(Run *run, Error *error) {
    const Ending ending = completion(&run->solver, &run->latest);
    warn_of_threads(run->solver.execution.threads, &run->input.warnings);
    run->options.show_warnings(run->options.context, &run->input.warnings);
    run->had_end_snapshot = ending != ENDING_NONE && run_lacks_snapshot(run) &&
                            has_snapshot(run, run->record.snapshot_count);
    return run_submit_description(run, error) &&
           drop_later_output(run, ending != ENDING_NONE, error);
}

bool run_resume(Run *run, const char *folder, char *const *overrides, int count, Error *error) {
    Input saved = {0};
    const bool ok =
        folder_reopen(&run->folder, folder, error) &&
        restore_input(run, overrides, count, &saved, error) && restore_state(run, error) &&
        run_open_probes(run, saved.output.probe_steps, error) && restore_output(run, error);
    input_free(&saved);
    return ok;
}

#include "run/save.h"

#include <stdlib.h>

#include "io/atomic_file.h"
#include "io/printing.h"
#include "run/output.h"
#include "run/summary.h"

void run_final_warnings(Run *run, Warnings *warnings) {
    Solution *solution = &run->solver.solution;
    const MonitorState before = solution->monitor; // later steps have another end to judge
    *warnings = run->input.warnings;
    if (solution->clock.step > 0 && run->ending != ENDING_NUMERICS) {
        monitor_end(&run->solver, run->ending == ENDING_STEADY, warnings);
    }
    solution->monitor = before;
}

char *run_table(Run *run, bool of_probes, Error *error) {
    const bool ok = run_add_rows(run, true, error);
    const RunState state = {
        .input = &run->input, .solution = run->solver.solution, .record = run->record};
    char *text = !ok         ? NULL
                 : of_probes ? printed_text(probe_log_print, run->probes, error)
                             : printed_text(history_print, &state, error);
    run_drop_last_rows(run);
    return text;
}

static bool is_last_save(const LastSave *last, const char *folder) {
    const struct stat *saved = &last->checkpoint;
    struct stat found;
    return last->exists && stat(path_in(folder, checkpoint_name).text, &found) == 0 &&
           found.st_dev == saved->st_dev && found.st_ino == saved->st_ino &&
           found.st_mtim.tv_sec == saved->st_mtim.tv_sec &&
           found.st_mtim.tv_nsec == saved->st_mtim.tv_nsec;
}

static void close_writer(Run *run) {
    writer_close(run->writer);
    run->writer = NULL;
}

// Leaves the record with the snapshots that the folder keeps. The writer stays open from one save
// to the next, unless its own list of them would differ.
static bool take_folder(Run *run, const char *folder, bool force, LastSave *last, Error *error) {
    Record *record = &run->record;
    const bool goes_on = is_last_save(last, folder);
    const Claim claim = {force, run->input.problem.probe_count > 0, run->input.initial_file};
    if (goes_on && record->snapshot_count > MAX_SNAPSHOTS) {
        return REFUSE(error, "%s has the limit of %d snapshots", folder, MAX_SNAPSHOTS);
    }
    if (!(goes_on ? folder_reopen(&run->folder, folder, error)
                  : folder_claim(&run->folder, folder, claim, error))) {
        return false;
    }
    last->exists = goes_on;
    const int64_t kept = goes_on ? record->snapshot_count - !run_lacks_snapshot(run) : 0;
    if (kept != record->snapshot_count) {
        close_writer(run);
        record->snapshot_count = kept;
    }
    return !goes_on || folder_remove(folder, summary_name, error);
}

// Unlike a command's last snapshot, this one stays when the run is resumed.
static bool write_files(Run *run, Error *error) {
    const bool needs_mesh = !run->writer;
    const bool ok =
        run_add_rows(run, true, error) && run_submit(run, JOB_INPUT, error) &&
        (!needs_mesh || run_submit(run, JOB_MESH, error)) && run_submit(run, JOB_SNAPSHOT, error) &&
        (run->input.problem.probe_count == 0 ||
         write_text_file(run->folder.path, probes_name, probe_log_print, run->probes, error)) &&
        run_submit(run, JOB_LISTS, error);
    run_drop_last_rows(run);
    return ok && run_submit(run, JOB_CHECKPOINT, error) && run_wait_for_output(run, error);
}

static bool write_summary(Run *run, const Error *failure, Error *error) {
    const Error paused = {STATUS_STOPPED, "saved before its end"};
    Warnings warnings;
    run_final_warnings(run, &warnings);
    free(run->summary);
    run->summary = NULL;
    return summary_write(run, &warnings,
                         run->ending == ENDING_NUMERICS ? failure
                         : run->ending == ENDING_PAUSED ? &paused
                                                        : NULL,
                         error);
}

bool run_save(Run *run, const char *folder, bool force, LastSave *last, const Error *failure,
              Error *error) {
    bool ok = input_rewrite(&run->input, error) && take_folder(run, folder, force, last, error);
    if (ok) {
        const int64_t kept = run->record.snapshot_count;
        run->ending = run->ending ? run->ending : ENDING_PAUSED;
        ok = write_files(run, error);
        if (ok) {
            last->exists = stat(path_in(folder, checkpoint_name).text, &last->checkpoint) == 0;
        } else { // the next save writes this snapshot again
            close_writer(run);
            run->record.snapshot_count = kept;
        }
    }
    ok = ok && write_summary(run, failure, error);
    folder_release(&run->folder);
    return ok;
}

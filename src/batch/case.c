#include "batch/case.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/atomic_file.h"
#include "io/input/text/text.h"

Phrase case_name(int number) {
    return phrase("case_%04d", number);
}

Path case_path(const char *batch_folder, int number) {
    return path_in(batch_folder, case_name(number).text);
}

bool case_has_warning(const Case *own, WarningId id) {
    return own->has_warning[id] || own->outcome.has_warning[id];
}

bool case_folder_is_used(const char *folder) {
    const Phrase snapshot = snapshot_name(0);
    const char *const names[] = {input_name,   checkpoint_name, summary_name,
                                 history_name, probes_name,     snapshot.text};
    bool is_used = false;
    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        is_used |= folder_has(folder, names[i]);
    }
    return is_used;
}

bool case_folder_input(const char *folder, Fingerprint fingerprint, FolderInput *found,
                       Error *error) {
    Bytes file = {0};
    const bool exists = folder_has(folder, input_name);
    const bool ok =
        !exists || whole_file_read(path_in(folder, input_name).text, INT_MAX, &file, error);
    *found = !exists                                              ? INPUT_MISSING
             : hash_of(file.bytes, file.size) == fingerprint.text ? INPUT_SAME
                                                                  : INPUT_OTHER;
    free(file.bytes);
    return ok;
}

static bool remove_run(const char *path, Error *error) {
    Folder folder;
    const bool ok = folder_claim(&folder, path, (Claim){.force = true}, error);
    folder_release(&folder);
    return ok;
}

bool case_folder_clear(const char *folder, Error *error) {
    const bool ok = access(folder, F_OK) != 0 || remove_run(folder, error);
    (void)rmdir(folder); // it fails if files are left, and the folder then stays
    return ok;
}

// It is not synced, since other cases would wait for that. The run writes the file again.
bool case_folder_start(const char *folder, const char *resolved, Error *error) {
    AtomicFile file;
    if (!remove_run(folder, error) || !atomic_file_name(&file, folder, input_name, error)) {
        return false;
    }
    FILE *out = fopen(file.temporary, "we");
    const bool is_written = out && fputs(resolved, out) >= 0;
    if (out && fclose(out) == 0 && is_written && rename(file.temporary, file.path) == 0) {
        return true;
    }
    fail_to_write(file.path, errno, error);
    atomic_file_discard(&file);
    return false;
}

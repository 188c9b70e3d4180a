#include "batch/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "io/output/folder.h"
#include "run/machine.h"

static const char lock_name[] = ".batch.lock";

enum { PAUSE_MILLISECONDS = 5 };

// A claim makes the folder, and refuses one that holds a run.
static bool make_folder(const char *path, Error *error) {
    Folder folder = {0};
    const bool ok = access(path, F_OK) == 0 || folder_claim(&folder, path, (Claim){0}, error);
    folder_release(&folder);
    return ok;
}

bool locks_open(Locks *locks, const char *folder, Error *error) {
    if (!make_folder(folder, error)) {
        return false;
    }
    for (LockKind kind = 0; kind < LOCK_KINDS; kind++) {
        const int flags = O_RDWR | O_CREAT | (kind == LOCK_OF_BATCH ? O_CLOEXEC : 0);
        locks->files[kind] = open(path_in(folder, lock_name).text, flags, 0666);
        if (locks->files[kind] < 0) {
            return errno == ENOTDIR
                       ? REFUSE(error, "%s is a file, and not a folder", folder)
                       : FAIL(error, "cannot write in %s: %s", folder, strerror(errno));
        }
    }
    return true;
}

// Each is a byte of the one file, and ends with the last process that has it open. Where the file
// system has no locks, the batch goes on without them.
bool locks_try(const Locks *locks, LockKind kind, double seconds) {
    const struct flock byte = {
        .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = kind, .l_len = 1};
    const double deadline = seconds_now() + seconds;
    while (fcntl(locks->files[kind], F_OFD_SETLK, &byte) != 0 &&
           (errno == EAGAIN || errno == EACCES)) {
        if (seconds_now() >= deadline) {
            return false;
        }
        poll(NULL, 0, PAUSE_MILLISECONDS);
    }
    return true;
}

void locks_close(Locks *locks) {
    for (LockKind kind = 0; kind < LOCK_KINDS; kind++) {
        if (locks->files[kind] > 0) {
            close(locks->files[kind]); // nothing was written
        }
    }
    *locks = (Locks){0};
}

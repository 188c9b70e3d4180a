#include "io/atomic_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "core/mesh/ranks.h"

bool atomic_file_name(AtomicFile *file, const char *folder, const char *name, Error *error) {
    file->folder = folder;
    snprintf(file->path, sizeof file->path, "%s/%s", folder, name);
    return snprintf(file->temporary, sizeof file->temporary, "%s/.%s.tmp", folder, name) <
               PATH_MAX ||
           fail_to_write(file->path, ENAMETOOLONG, error);
}

bool fail_to_write(const char *path, int cause, Error *error) {
    return FAIL(error, "cannot write %s: %s", path, strerror(cause ? cause : EIO));
}

// Some file systems cannot sync, and say so with EINVAL.
static bool sync_path(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return false;
    }
    const bool synced = fsync(descriptor) == 0 || errno == EINVAL;
    return close(descriptor) == 0 && synced;
}

void atomic_file_discard(const AtomicFile *file) {
    if (ranks_is_first()) {
        unlink(file->temporary); // what matters is the first failure, which is reported
    }
}

bool atomic_file_abandon(const AtomicFile *file) {
    (void)!truncate(file->temporary, 0); // failing that, the space comes back at exit
    return unlink(file->temporary) == 0;
}

bool is_disk_fault(int cause) {
    return cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EIO;
}

bool atomic_file_try(const AtomicFile *file, Error *error) {
    if (!ranks_is_first()) {
        return true;
    }
    const int descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        return fail_to_write(file->path, errno, error);
    }
    const char zeros[512] = {0};
    ssize_t count = 1;
    for (size_t done = 0; count > 0 && done < sizeof zeros; done += count) {
        count = pwrite(descriptor, zeros, sizeof zeros - done, (off_t)done);
    }
    bool ok = count > 0 || fail_to_write(file->path, errno, error);
    if (close(descriptor) != 0 && ok) {
        ok = fail_to_write(file->path, errno, error);
    }
    atomic_file_discard(file);
    return ok;
}

// Where the file system cannot do it, posix_fallocate would write to every block instead.
bool atomic_file_reserve(const AtomicFile *file, int64_t offset, int64_t bytes, Error *error) {
    if (!ranks_is_first()) {
        return true;
    }
    const int descriptor = open(file->temporary, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return fail_to_write(file->path, errno, error);
    }
    int cause;
    do {
        cause = fallocate(descriptor, 0, offset, bytes) == 0 ? 0 : errno;
    } while (cause == EINTR);
    const bool is_closed = close(descriptor) == 0;
    return is_disk_fault(cause) ? fail_to_write(file->path, cause, error)
                                : is_closed || fail_to_write(file->path, errno, error);
}

static bool finish_alone(const AtomicFile *file, bool ok, Error *error) {
    ok = ok && ((sync_path(file->temporary) && rename(file->temporary, file->path) == 0 &&
                 sync_path(file->folder)) ||
                fail_to_write(file->path, errno, error));
    if (!ok) {
        atomic_file_discard(file);
    }
    return ok;
}

bool atomic_file_publish(const AtomicFile *file, Error *error) {
    return ranks_agree(!ranks_is_first() || finish_alone(file, true, error), error);
}

static bool write_alone(const char *folder, const char *name, void (*print)(FILE *, const void *),
                        const void *context, Error *error) {
    AtomicFile file;
    if (!atomic_file_name(&file, folder, name, error)) {
        return false;
    }
    FILE *out = fopen(file.temporary, "we");
    if (!out) {
        return fail_to_write(file.path, errno, error);
    }
    print(out, context);
    // A stream remembers the failure of any call.
    bool ok = (fflush(out) == 0 && !ferror(out)) || fail_to_write(file.path, errno, error);
    if (fclose(out) != 0 && ok) {
        ok = fail_to_write(file.path, errno, error);
    }
    return finish_alone(&file, ok, error);
}

bool write_text_file(const char *folder, const char *name,
                     void (*print)(FILE *out, const void *context), const void *context,
                     Error *error) {
    return ranks_agree(!ranks_is_first() || write_alone(folder, name, print, context, error),
                       error);
}

static void print_string(FILE *out, const void *text) {
    fputs(text, out);
}

bool write_string_file(const char *folder, const char *name, const char *text, Error *error) {
    return write_text_file(folder, name, print_string, text, error);
}

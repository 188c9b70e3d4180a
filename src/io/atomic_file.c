#include "io/atomic_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "core/ranks.h"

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

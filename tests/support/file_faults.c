// Preloaded into the program by tests, to stand in for file systems that they cannot set up.
// Each variable that is set adds a fault:
//   NO_LOCKS           flock is not supported.
//   SLOW_SYNC          fsync takes a while, so that the writer falls behind the steps.
//   FULL_DISK_AT=NAME  The temporary file for NAME is /dev/full, where every write fails.
//   FAULTY_FILE=NAME   The temporary file for NAME meets one of the next two. Streams do not.
//     ROOM=N           Nothing fits beyond its first N bytes, and fallocate says so.
//     GOOD_WRITES=N    After N writes, one is cut short and all others fail, whatever was reserved.
//     FAULTY_RANK=N    Only on this rank of Open MPI.
//   FAULT_LOG=PATH     This file is created when one of those writes or reservations fails.
//   SYSTEM_FILES=PATH  /proc/self/cgroup, /proc/self/mountinfo and /sys/fs/cgroup are in this
//   folder.
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

static bool is_temporary_for(const char *path, const char *variable) {
    const char *name = getenv(variable);
    return name && strstr(path, name) && strstr(path, ".tmp");
}

static const char *redirected(const char *path, char buffer[PATH_MAX]) {
    const char *folder = getenv("SYSTEM_FILES");
    if (folder && (strstr(path, "/cgroup") || strstr(path, "/mountinfo"))) {
        snprintf(buffer, PATH_MAX, "%s%s", folder, path);
        return buffer;
    }
    return is_temporary_for(path, "FULL_DISK_AT") ? "/dev/full" : path;
}

static long setting(const char *variable, long otherwise) {
    const char *text = getenv(variable);
    return text ? strtol(text, NULL, 10) : otherwise;
}

static bool is_faulty(int descriptor) {
    char link[64], path[PATH_MAX] = "";
    const long rank = setting("OMPI_COMM_WORLD_RANK", 0);
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    return getenv("FAULTY_FILE") && setting("FAULTY_RANK", rank) == rank &&
           readlink(link, path, sizeof path - 1) > 0 && is_temporary_for(path, "FAULTY_FILE");
}

static void note_fault(void) {
    const char *log = getenv("FAULT_LOG");
    if (log) {
        close(openat(AT_FDCWD, log, O_WRONLY | O_CREAT, 0600));
    }
}

static int no_space(void) {
    note_fault();
    errno = ENOSPC;
    return -1;
}

// A file's first bytes are not counted, so a disk that takes them once takes them again.
static size_t bytes_that_fit(int descriptor, size_t size, off_t offset) {
    static atomic_long writes;
    struct stat status;
    const bool is_counted = fstat(descriptor, &status) == 0 && status.st_size > 0;
    const long good_left = setting("GOOD_WRITES", LONG_MAX) - atomic_fetch_add(&writes, is_counted);
    const long room = setting("ROOM", LONG_MAX) - offset;
    if (good_left <= 0) {
        size = good_left == 0 ? size / 2 : 0;
    }
    return room <= 0 ? 0 : size < (size_t)room ? size : (size_t)room;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved
int flock(int descriptor, int operation) {
    if (getenv("NO_LOCKS")) {
        errno = ENOLCK;
        return -1;
    }
    return (int)syscall(SYS_flock, descriptor, operation);
}

int fsync(int descriptor) {
    if (getenv("SLOW_SYNC")) {
        usleep(3000);
    }
    return (int)syscall(SYS_fsync, descriptor);
}

ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset)
    __attribute__((alias("pwrite64")));

ssize_t pwrite64(int descriptor, const void *bytes, size_t size, off_t offset) {
    const size_t fitting = is_faulty(descriptor) ? bytes_that_fit(descriptor, size, offset) : size;
    if (fitting < size) {
        note_fault();
    }
    return size > 0 && fitting == 0 ? no_space()
                                    : syscall(SYS_pwrite64, descriptor, bytes, fitting, offset);
}

ssize_t pwritev(int descriptor, const struct iovec *parts, int count, off_t offset) {
    ssize_t total = 0;
    for (int i = 0; i < count; i++) {
        const ssize_t done =
            pwrite64(descriptor, parts[i].iov_base, parts[i].iov_len, offset + total);
        if (done != (ssize_t)parts[i].iov_len) {
            return done < 0 && total == 0 ? -1 : total + (done < 0 ? 0 : done);
        }
        total += done;
    }
    return total;
}

int fallocate64(int descriptor, int mode, off_t offset, off_t size) {
    return is_faulty(descriptor) && offset + size > setting("ROOM", LONG_MAX)
               ? no_space()
               : (int)syscall(SYS_fallocate, descriptor, mode, offset, size);
}

int open(const char *path, int flags, ...) __attribute__((alias("open64")));

int open64(const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    char buffer[PATH_MAX];
    return openat(AT_FDCWD, redirected(path, buffer), flags, mode);
}

FILE *fopen64(const char *path, const char *mode) {
    FILE *(*next)(const char *, const char *) = dlsym(RTLD_NEXT, "fopen64");
    char buffer[PATH_MAX];
    return next(redirected(path, buffer), mode);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

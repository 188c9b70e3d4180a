// Preloaded into the program by tests, to stand in for file systems that they cannot set up.
// With NO_LOCKS set, flock is not supported. With FULL_DISK_AT=NAME, the temporary file for NAME
// is /dev/full, where every write fails for lack of space. With SLOW_SYNC set, fsync takes a
// while, so that the writer falls behind the steps.
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

static const char *redirected(const char *path) {
    const char *name = getenv("FULL_DISK_AT");
    return name && strstr(path, name) && strstr(path, ".tmp") ? "/dev/full" : path;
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

int open(const char *path, int flags, ...) __attribute__((alias("open64")));

int open64(const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return openat(AT_FDCWD, redirected(path), flags, mode);
}

FILE *fopen64(const char *path, const char *mode) {
    FILE *(*next)(const char *, const char *) = dlsym(RTLD_NEXT, "fopen64");
    return next(redirected(path), mode);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

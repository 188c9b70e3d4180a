#include "io/output/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/mesh/ranks.h"
#include "io/input/input.h"

const char checkpoint_name[] = "checkpoint.h5", input_name[] = "input.ini", mesh_name[] = "mesh.h5",
           series_name[] = "series.xmf", wall_name[] = "wall.xmf", history_name[] = "history.csv",
           summary_name[] = "summary.json", probes_name[] = "probes.csv";
const char probes_start[] = "step,time";

static const char lock_name[] = ".lock";

// In the order of removal: first what refers to other files.
static const char *const fixed_names[] = {checkpoint_name, series_name, wall_name, summary_name,
                                          history_name,    probes_name, mesh_name, input_name};
enum { FIXED_NAMES = sizeof fixed_names / sizeof fixed_names[0] };

Path path_in(const char *folder, const char *name) {
    Path path;
    snprintf(path.text, sizeof path.text, "%s/%s", folder, name);
    return path;
}

Phrase snapshot_name(int64_t index) {
    return phrase("snapshot_%04" PRId64 ".h5", index);
}

// -1 if the name is not exactly a snapshot's.
static int64_t snapshot_index(const char *name) {
    const int64_t index = strtoll(name + strcspn(name, "0123456789"), NULL, 10);
    return index <= MAX_SNAPSHOTS + 1 && strcmp(name, snapshot_name(index).text) == 0 ? index : -1;
}

static bool is_own_name(const char *name) {
    for (int i = 0; i < FIXED_NAMES; i++) {
        if (strcmp(name, fixed_names[i]) == 0) {
            return true;
        }
    }
    return snapshot_index(name) >= 0;
}

static bool is_own_temporary(const char *name) {
    const size_t length = strlen(name), added = strlen("..tmp");
    if (length <= added || name[0] != '.' || strcmp(name + length - 4, ".tmp") != 0) {
        return false;
    }
    char inner[NAME_MAX + 1];
    snprintf(inner, sizeof inner, "%.*s", (int)(length - added), name + 1);
    return is_own_name(inner);
}

bool folder_has(const char *path, const char *name) {
    return access(path_in(path, name).text, F_OK) == 0;
}

static bool is_same_file(const struct stat *a, const char *path) {
    struct stat b;
    return stat(path, &b) == 0 && a->st_dev == b.st_dev && a->st_ino == b.st_ino;
}

bool has_lost_its_name(int descriptor, const char *path) {
    struct stat opened;
    return fstat(descriptor, &opened) == 0 && !is_same_file(&opened, path);
}

// The kernel drops a lock when its process dies, so none can go stale. Where the file system has
// no locks, the run goes on without one.
static bool take_lock(Folder *folder, Error *error) {
    const Path path = path_in(folder->path, lock_name);
    for (;;) {
        const int lock = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (lock < 0) {
            return FAIL(error, "cannot write in %s: %s", folder->path, strerror(errno));
        }
        if (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            close(lock);
            return REFUSE(error, "%s is locked: another run is using it", folder->path);
        }
        // A run that ended meanwhile has removed the file that was opened.
        if (!has_lost_its_name(lock, path.text)) {
            folder->lock = lock;
            folder->locked = true;
            return true;
        }
        close(lock);
    }
}

void folder_release(Folder *folder) {
    if (folder->locked) {
        unlink(path_in(folder->path, lock_name).text); // if it stays, it blocks nothing
        close(folder->lock);
        folder->locked = false;
    }
}

static bool make_folders(const char *path, Error *error) {
    char partial[PATH_MAX];
    const size_t length = strlen(path);
    if (length + sizeof "/.snapshot_0000000.h5.tmp" > sizeof partial) {
        return REFUSE(error, "the output folder's path is too long");
    }
    for (size_t end = 1; end <= length; end++) {
        struct stat status;
        snprintf(partial, sizeof partial, "%.*s", (int)end, path);
        if ((path[end] != '/' && path[end] != '\0') || mkdir(partial, 0777) == 0) {
            continue;
        }
        const int cause = errno;
        if (stat(partial, &status) != 0) {
            return FAIL(error, "cannot create the folder %s: %s", partial, strerror(cause));
        }
        if (!S_ISDIR(status.st_mode)) {
            return REFUSE(error, "cannot create the folder %s: %s is a file", path, partial);
        }
    }
    return true;
}

static bool remove_file(const char *folder, const char *name, Error *error) {
    const Path path = path_in(folder, name);
    return unlink(path.text) == 0 || errno == ENOENT ||
           FAIL(error, "cannot remove %s: %s", path.text, strerror(errno));
}

typedef bool (*Visit)(const char *folder, const char *name, const void *context, Error *error);

static bool visit_files(const char *folder, Visit visit, const void *context, Error *error) {
    DIR *directory = opendir(folder);
    if (!directory) {
        return FAIL(error, "cannot list %s: %s", folder, strerror(errno));
    }
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(directory));) {
        ok = visit(folder, entry->d_name, context, error);
    }
    closedir(directory);
    return ok;
}

static bool remove_if_late(const char *folder, const char *name, const void *first_snapshot,
                           Error *error) {
    const bool late =
        is_own_temporary(name) || snapshot_index(name) >= *(const int64_t *)first_snapshot;
    return !late || remove_file(folder, name, error);
}

static bool starts_with(const char *path, const char *start, bool may_be_empty) {
    char line[128] = "";
    FILE *file = fopen(path, "re");
    if (file) {
        const bool read = fgets(line, sizeof line, file) != NULL;
        const bool is_empty = !read && feof(file);
        return fclose(file) == 0 &&
               (is_empty ? may_be_empty : read && strncmp(line, start, strlen(start)) == 0);
    }
    return false;
}

// Users may well have files of their own under two of the names, such as measured traces.
static bool is_the_users(const char *folder, const char *name) {
    const Path path = path_in(folder, name);
    return (strcmp(name, input_name) == 0 &&
            !starts_with(path.text, resolved_input_header, false)) ||
           (strcmp(name, probes_name) == 0 && !starts_with(path.text, probes_start, true));
}

static bool check_replaceable(const char *folder, const char *name, const void *context,
                              Error *error) {
    const Claim *claim = context;
    const Path path = path_in(folder, name);
    struct stat kept;
    if (!is_own_name(name)) {
        return true;
    }
    if (is_the_users(folder, name)) {
        return (strcmp(name, probes_name) == 0 && !claim->has_probes) ||
               REFUSE(error,
                      "%s was not written by a run, and a run would replace it; rename it, or "
                      "choose another folder with -o",
                      path.text);
    }
    if (claim->keep && stat(claim->keep, &kept) == 0 && is_same_file(&kept, path.text)) {
        return REFUSE(error,
                      "%s holds this run's initial data, and the run would replace it; choose "
                      "another folder with -o",
                      path.text);
    }
    return claim->force ||
           REFUSE(error,
                  "%s already holds a run; continue it with `machstem resume`, replace it with "
                  "--force, or choose another folder with -o",
                  folder);
}

static bool claim_alone(Folder *folder, const Claim *claim, Error *error) {
    bool ok = make_folders(folder->path, error) && take_lock(folder, error) &&
              visit_files(folder->path, check_replaceable, claim, error);
    for (int i = 0; ok && i < FIXED_NAMES; i++) {
        ok = is_the_users(folder->path, fixed_names[i]) ||
             remove_file(folder->path, fixed_names[i], error);
    }
    return ok && visit_files(folder->path, remove_if_late, &(int64_t){0}, error);
}

bool folder_claim(Folder *folder, const char *path, Claim claim, Error *error) {
    *folder = (Folder){.path = path};
    return ranks_agree(!ranks_is_first() || claim_alone(folder, &claim, error), error);
}

static bool reopen_alone(Folder *folder, Error *error) {
    if (!folder_has(folder->path, checkpoint_name) && !folder_has(folder->path, lock_name)) {
        return REFUSE(error, "there is no checkpoint %s/%s to resume from%s", folder->path,
                      checkpoint_name,
                      folder_has(folder->path, summary_name)
                          ? "; a run with output.checkpoint = off leaves none unless it is stopped"
                          : "");
    }
    return take_lock(folder, error) &&
           (folder_has(folder->path, checkpoint_name) ||
            REFUSE(error, "the run in %s ended before its first checkpoint; start it again",
                   folder->path));
}

bool folder_reopen(Folder *folder, const char *path, Error *error) {
    *folder = (Folder){.path = path};
    return ranks_agree(!ranks_is_first() || reopen_alone(folder, error), error);
}

bool folder_prune(const Folder *folder, int64_t first_snapshot, Error *error) {
    return ranks_agree(!ranks_is_first() ||
                           (remove_file(folder->path, summary_name, error) &&
                            visit_files(folder->path, remove_if_late, &first_snapshot, error)),
                       error);
}

bool folder_remove(const char *path, const char *name, Error *error) {
    return ranks_agree(!ranks_is_first() || remove_file(path, name, error), error);
}

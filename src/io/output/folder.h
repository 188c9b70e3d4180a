// A run's output folder: its lock, and which files in it are a run's own.
#pragma once

#include <limits.h>
#include <stdint.h>

#include "core/error.h"

extern const char checkpoint_name[], input_name[], mesh_name[], series_name[], wall_name[],
    history_name[], summary_name[], probes_name[];
// How the first line of a run's probes.csv starts.
extern const char probes_start[];

typedef struct {
    char text[PATH_MAX + NAME_MAX + 2];
} Path;

Path path_in(const char *folder, const char *name);
Phrase snapshot_name(int64_t index);
bool folder_has(const char *path, const char *name);
// Whether a file that is open is no longer the one at `path`.
bool has_lost_its_name(int descriptor, const char *path);

typedef struct {
    const char *path;
    bool locked;
    int lock;
} Folder;

typedef struct {
    bool force, has_probes;
    const char *keep;
} Claim;

// These are collective; the first rank does the work.

// Creates the folder if need be and locks it. An earlier run's files are refused, or with `force`
// removed. `keep` may name a file that this run reads, and must not be one of them.
bool folder_claim(Folder *folder, const char *path, Claim claim, Error *error);
// Locks a folder that exists.
bool folder_reopen(Folder *folder, const char *path, Error *error);
// Removes the summary, half-written files, and the snapshots from `first_snapshot` on.
bool folder_prune(const Folder *folder, int64_t first_snapshot, Error *error);
// A file that may not be there.
bool folder_remove(const char *path, const char *name, Error *error);
void folder_release(Folder *folder);

// A file is written under a temporary name, synced and renamed, so that whatever bears a final
// name is whole.
#pragma once

#include <limits.h>
#include <stdint.h>
#include <stdio.h>

#include "core/error.h"

typedef struct {
    const char *folder;
    char path[PATH_MAX], temporary[PATH_MAX];
} AtomicFile;

// The temporary name is ".NAME.tmp", which wildcards for the results do not match.
bool atomic_file_name(AtomicFile *file, const char *folder, const char *name, Error *error);
// Once the temporary file is closed, one of these two gives it its name or removes it. The first
// rank does the work; all learn the outcome.
bool atomic_file_publish(const AtomicFile *file, Error *error);
void atomic_file_discard(const AtomicFile *file);
// Discards a file that stays open, and frees its space. Any rank may; only the first gets true.
bool atomic_file_abandon(const AtomicFile *file);
// Only the first rank does these two, and learns the outcome. One writes a few bytes under the
// temporary name, and removes them. The other sets space aside, where the file system can.
bool atomic_file_try(const AtomicFile *file, Error *error);
bool atomic_file_reserve(const AtomicFile *file, int64_t offset, int64_t bytes, Error *error);
// Whether an errno says that data did not reach the disk.
bool is_disk_fault(int cause);
// Fails with the file's name and the system's reason, if there is one.
bool fail_to_write(const char *path, int cause, Error *error);

// Writes a text file with `print`. Only the first rank does; all learn the outcome.
bool write_text_file(const char *folder, const char *name,
                     void (*print)(FILE *out, const void *context), const void *context,
                     Error *error);
bool write_string_file(const char *folder, const char *name, const char *text, Error *error);

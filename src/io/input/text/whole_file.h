// Reading a file that may be large, in no more memory than it needs.
#pragma once

#include "core/error.h"

typedef struct {
    char *bytes;
    size_t size;
} Bytes;

// It stops one byte beyond `limit`. The file may be a pipe. Free the bytes whatever happens.
bool whole_file_read(const char *path, size_t limit, Bytes *file, Error *error);

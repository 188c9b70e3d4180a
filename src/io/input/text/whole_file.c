#include "io/input/text/whole_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_BYTES = 1 << 16 };

// Returns the cause of a failure, or zero.
static int read_stream(FILE *stream, size_t limit, Bytes *file) {
    for (size_t capacity = 0; file->size == capacity && capacity <= limit;) {
        capacity = 2 * capacity + FIRST_BYTES < limit ? 2 * capacity + FIRST_BYTES : limit + 1;
        char *larger = realloc(file->bytes, capacity);
        if (!larger) {
            return ENOMEM;
        }
        file->bytes = larger;
        file->size += fread(larger + file->size, 1, capacity - file->size, stream);
    }
    return ferror(stream) ? errno : 0;
}

bool whole_file_read(const char *path, size_t limit, Bytes *file, Error *error) {
    *file = (Bytes){0};
    FILE *stream = fopen(path, "rb");
    if (!stream) {
        return REFUSE(error, "cannot read %s: %s", path, strerror(errno));
    }
    const int cause = read_stream(stream, limit, file);
    if (fclose(stream) != 0 || cause) {
        error_set(error, cause == ENOMEM ? STATUS_FAILED : STATUS_BAD_INPUT, "cannot read %s: %s",
                  path, strerror(cause ? cause : errno));
        return false;
    }
    return true;
}

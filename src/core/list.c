#include "core/list.h"

#include <stdlib.h>

void *list_grow(void *items, int64_t count, int64_t *capacity, size_t size, Error *error) {
    if (count < *capacity) {
        return items;
    }
    const int64_t wanted = 2 * count + 64;
    void *larger = (size_t)wanted <= SIZE_MAX / size ? realloc(items, wanted * size) : NULL;
    if (!larger) {
        error_set(error, STATUS_FAILED, "out of memory: %lld items of %zu bytes", (long long)wanted,
                  size);
        return items;
    }
    *capacity = wanted;
    return larger;
}

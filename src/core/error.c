#include "core/error.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64 };

void error_set(Error *error, Status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = status;
}

void error_prefix(Error *error, const char *format, ...) {
    const Error cause = *error;
    char context[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    error_set(error, cause.status, "%s: %s", context, cause.message);
}

void *allocate(size_t count, size_t size, Error *error) {
    const bool overflows = size != 0 && count > (SIZE_MAX - ALIGNMENT) / size;
    const size_t bytes = (count * size / ALIGNMENT + 1) * ALIGNMENT;
    void *memory = overflows ? NULL : aligned_alloc(ALIGNMENT, bytes);
    if (!memory) {
        error_set(error, STATUS_FAILED, "out of memory: %zu items of %zu bytes", count, size);
        return NULL;
    }
    return memset(memory, 0, bytes);
}

void *allocate_pages(size_t bytes, Error *error) {
    void *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) {
        error_set(error, STATUS_FAILED, "out of memory: %zu bytes", bytes);
        return NULL;
    }
    return pages;
}

void free_pages(void *pages, size_t bytes) {
    if (pages) {
        munmap(pages, bytes);
    }
}

Phrase phrase(const char *format, ...) {
    Phrase result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

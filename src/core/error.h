// The one way to report a failure: return false and fill an Error.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// These are also the program's exit statuses.
typedef enum { STATUS_FINISHED, STATUS_FAILED, STATUS_BAD_INPUT, STATUS_STOPPED } Status;

typedef struct {
    Status status;
    char message[2048];
} Error;

#define PRINTF_LIKE(format_index)                                                                  \
    __attribute__((format(printf, (format_index), (format_index) + 1)))

PRINTF_LIKE(3) void error_set(Error *error, Status status, const char *format, ...);
// Puts context, such as a file and line, in front of the message.
PRINTF_LIKE(2) void error_prefix(Error *error, const char *format, ...);

// For `return FAIL(...)`. Macros, so that compilers and analysers see the false.
#define FAIL(error, ...) (error_set(error, STATUS_FAILED, __VA_ARGS__), false)
#define REFUSE(error, ...) (error_set(error, STATUS_BAD_INPUT, __VA_ARGS__), false)
#define FAIL_WITHIN(error, ...) (error_prefix(error, __VA_ARGS__), false)

// Zeroed memory, aligned for any vector, to be released with free(). NULL on failure.
void *allocate(size_t count, size_t size, Error *error);
// Zeroed pages that take neither time nor memory until they are touched. NULL on failure.
void *allocate_pages(size_t bytes, Error *error);
// It accepts NULL.
void free_pages(void *pages, size_t bytes);

// A short text, returned by value.
typedef struct {
    char text[320];
} Phrase;

PRINTF_LIKE(1) Phrase phrase(const char *format, ...);

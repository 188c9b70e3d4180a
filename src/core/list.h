// An array that grows. Start with a zeroed one, and free its `items`.
#pragma once

#include <stdint.h>

#include "core/error.h"

// NOLINTBEGIN(bugprone-macro-parentheses)
#define LIST_OF(Type)                                                                              \
    struct {                                                                                       \
        Type *items;                                                                               \
        int64_t count, capacity;                                                                   \
    }
// NOLINTEND(bugprone-macro-parentheses)

// False if there is no memory for the item. The list then stays as it was.
#define LIST_APPEND(list, error, ...)                                                              \
    (((list).items =                                                                               \
          list_grow((list).items, (list).count, &(list).capacity, sizeof *(list).items, error)) && \
     (list).count < (list).capacity && ((list).items[(list).count++] = (__VA_ARGS__), true))

// Returns the items, with a capacity above `count` unless memory has run out.
void *list_grow(void *items, int64_t count, int64_t *capacity, size_t size, Error *error);

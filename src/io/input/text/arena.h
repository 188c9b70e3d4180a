// Memory that is released all at once, for the many small pieces of an input.
#pragma once

#include "core/error.h"

typedef struct ArenaBlock ArenaBlock;

typedef struct {
    ArenaBlock *last;
} Arena;

// Each returns NULL on failure. Memory comes zeroed.
void *arena_allocate(Arena *arena, size_t count, size_t size, Error *error);
char *arena_copy(Arena *arena, const char *text, size_t length, Error *error);
PRINTF_LIKE(3) char *arena_print(Arena *arena, Error *error, const char *format, ...);
void arena_free(Arena *arena);

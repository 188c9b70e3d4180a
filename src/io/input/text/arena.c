#include "io/input/text/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct ArenaBlock {
    ArenaBlock *previous;
    max_align_t contents[];
};

void *arena_allocate(Arena *arena, size_t count, size_t size, Error *error) {
    ArenaBlock *block = allocate(count + (sizeof *block + size - 1) / size, size, error);
    if (!block) {
        return NULL;
    }
    block->previous = arena->last;
    arena->last = block;
    return block->contents;
}

char *arena_copy(Arena *arena, const char *text, size_t length, Error *error) {
    char *copy = arena_allocate(arena, length + 1, 1, error);
    return copy ? memcpy(copy, text, length) : NULL;
}

char *arena_print(Arena *arena, Error *error, const char *format, ...) {
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    char *text = arena_allocate(arena, size, 1, error);
    if (text) {
        vsnprintf(text, size, format, again);
    }
    va_end(again);
    va_end(arguments);
    return text;
}

void arena_free(Arena *arena) {
    while (arena->last) {
        ArenaBlock *previous = arena->last->previous;
        free(arena->last);
        arena->last = previous;
    }
}

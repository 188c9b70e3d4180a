// Bodies that are given by the points round them.
#pragma once

#include "core/warnings.h"
#include "io/input/outline/outline_tree.h"

enum { MAX_OUTLINE_POINTS = 200000, MAX_OUTLINE_BYTES = 32 << 20 };

typedef struct {
    const char *name; // for messages: the file's, or the origin of the list
    bool is_list;
    Vertex *vertices; // once it is finished, each body ends with its first again
    int count;
    const OutlineNode *root;
} Outline;

// Set the name, call one of the first two, which are in outline_text.c, and then outline_finish.
bool outline_read_file(Outline *outline, Arena *arena, const char *bytes, size_t size,
                       Warnings *warnings, Error *error);
// "0 0, 1 0, 0 1 | 2 0, 3 0, 2 1"
bool outline_read_list(Outline *outline, Arena *arena, const char *list, Error *error);
// Closes the bodies, drops repeated points, and refuses what bounds no solid.
bool outline_finish(Outline *outline, Arena *arena, Warnings *warnings, Error *error);
// Of a finished one, as a list that reads back exactly. NULL on failure.
const char *outline_list(const Outline *outline, Arena *arena, Error *error);

// One past the last vertex of the body that starts at `first`.
static inline int outline_body_end(const Outline *outline, int first) {
    int end = first + 1;
    while (end < outline->count && !outline->vertices[end].starts_body) {
        end++;
    }
    return end;
}

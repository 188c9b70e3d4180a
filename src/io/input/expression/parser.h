// Reads the text of an expression into a tree.
#pragma once

#include "io/input/expression/tree.h"
#include "io/input/text/arena.h"

enum { MAX_NESTING = 100 };

// A choice is a name, or `condition ? choice : choice`. The caller must give each NODE_NAME its
// meaning, and then call tree_finish. NULL on failure, with the column in the message.
Tree *parse_expression(Arena *arena, const char *text, bool is_choice, Error *error);

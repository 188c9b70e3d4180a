// An expression as a tree, to enclose its values over a region. muparser gives values at points,
// but does not show what it has parsed.
#pragma once

#include "core/interval.h"
#include "io/input/tokens.h"

typedef struct Tree Tree;

// `tokens` must be an expression that muparser has accepted. NULL if out of memory.
Tree *tree_parse(Arena *arena, Tokens tokens, Error *error);
Interval tree_enclose(const Tree *tree, const Interval *variables);

// For a choice among numbers: calls `visit` with each that may be chosen. The result has the jumps
// of the conditions that are not decided.
typedef void (*VisitChoice)(void *context, int choice);
unsigned tree_visit_choices(const Tree *tree, const Interval *variables, VisitChoice visit,
                            void *context);

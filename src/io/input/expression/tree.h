// An expression as a tree, for its value at a point and its values over a region. muparser does not
// show what it has parsed, and its optimiser, which C cannot turn off, changes values: it rounds
// the operands of && to integers, and multiplies (x - 1e17)*3 out.
#pragma once

#include "core/interval.h"
#include "io/input/expression/tokens.h"

typedef struct Tree Tree;

// `tokens` must be an expression that muparser has accepted. NULL on failure.
Tree *tree_parse(Arena *arena, Tokens tokens, Error *error);
double tree_value(const Tree *tree, const double *variables);
Interval tree_bounds(const Tree *tree, const Interval *variables);

// For a choice among numbers: calls `visit` with each that may be chosen. The result has the jumps
// of the conditions that are not decided.
typedef void (*VisitChoice)(void *context, int choice);
unsigned tree_visit_choices(const Tree *tree, const Interval *variables, VisitChoice visit,
                            void *context);

// An expression as a tree, for its value at a point and its interval bounds over a region.
// Arithmetic is done as it is written, and is never regrouped.
#pragma once

#include "io/input/expression/functions.h"
#include "io/input/expression/tokens.h"

typedef enum {
    NODE_NUMBER,
    NODE_VARIABLE,
    NODE_NAME,  // until it is made one of those two
    NODE_STAGE, // a subtree that was evaluated beforehand
    NODE_CONDITION,
    NODE_CALL_OF_ONE,
    // The rest have two parts.
    NODE_CALL_OF_TWO,
    NODE_ADD,
    NODE_SUBTRACT,
    NODE_MULTIPLY,
    NODE_DIVIDE,
    NODE_POWER,
    NODE_LESS,
    NODE_GREATER,
    NODE_AT_MOST,
    NODE_AT_LEAST,
    NODE_EQUAL,
    NODE_UNEQUAL,
    NODE_AND,
    NODE_OR,
    NODE_SQUARE
} NodeKind;

typedef struct Node {
    NodeKind kind;
    const char *place; // in the text
    struct Node *parts[3];
    union {
        double number;
        int index; // of a variable or a stage
        const char *name;
        const Function *function;
    };
    int height;
    bool may_be_choice, is_choice; // by its form; by its place in the tree
} Node;

// Each node follows its parts, so the root is the last. The stages follow the root.
typedef struct {
    int count, stage_count;
    Node nodes[];
} Tree;

// Folds the constants, and cuts a tall tree into stages, so that the functions below need only
// about 20 KB of stack for any expression.
void tree_finish(Tree *tree);

double tree_value(const Tree *tree, const double *variables);
Interval tree_bounds(const Tree *tree, const Interval *variables);

// For a choice: calls `visit` with each number that may be chosen, from left to right. Returns the
// jumps of the conditions that are not decided.
typedef void (*VisitChoice)(void *context, int choice);
unsigned tree_visit_choices(const Tree *tree, const Interval *variables, VisitChoice visit,
                            void *context);

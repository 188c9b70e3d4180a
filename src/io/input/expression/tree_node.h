// What a tree is made of, for the code that builds one and the code that walks it.
#pragma once

#include "io/input/expression/functions.h"
#include "io/input/expression/tree.h"

typedef enum {
    NODE_NUMBER,
    NODE_VARIABLE,
    NODE_CONDITION,
    NODE_FUNCTION, // of one argument
    NODE_OPERATOR, // or a function of two
    // Operators that are too cheap for a call.
    NODE_ADD,
    NODE_SUBTRACT,
    NODE_MULTIPLY,
    NODE_DIVIDE,
    NODE_SQUARE
} NodeKind;

struct Tree {
    NodeKind kind;
    union {
        double number;
        int variable;
        const Function *function;
    };
    const Tree *parts[3];
};

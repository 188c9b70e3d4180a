// An expression whose names have their meanings.
#pragma once

#include <stdint.h>

#include "io/input/expression/tree.h"

typedef enum {
    VARIABLE_X,
    VARIABLE_Y,
    VARIABLE_T,
    VARIABLE_INSIDE, // density, velocity_x, velocity_y, pressure; or u
    VARIABLE_COUNT = VARIABLE_INSIDE + 4
} Variable;

// The defines that vary are further variables, each after those that it uses.
enum { MAX_DEFINES = 1000 };

typedef struct {
    int index;
    const Tree *tree;
} Define;

// Which have been evaluated at one place. These are bits, since they are cleared for every point.
typedef struct {
    uint64_t words[(MAX_DEFINES + 63) / 64];
} KnownDefines;

// True the first time that it is asked of a define.
static inline bool define_is_new(KnownDefines *known, Define define) {
    const uint64_t before = known->words[define.index / 64];
    known->words[define.index / 64] |= UINT64_C(1) << define.index % 64;
    return known->words[define.index / 64] != before;
}

typedef struct {
    const Tree *tree; // NULL if the input does not give it
    // All that it needs, directly or not, in the order of their indices.
    const Define *defines;
    int define_count;
    unsigned uses; // USES_X and so on; without any, the expression is just `value`
    double value;
    const Node *alias; // the variable, if its text is only that variable's name
} Expression;

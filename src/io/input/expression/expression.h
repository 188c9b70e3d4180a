// A checked expression.
#pragma once

#include "core/problem.h"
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

// Which have been worked out at one place. Bits, since it is cleared for every point.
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
    const char *text; // as muparser reads it
    const Tree *tree;
    // All that it needs, directly or not, in the order of their indices.
    const Define *defines;
    int define_count;
    unsigned uses; // USES_X and so on; without any, the expression is just `value`
    double value;
} Expression;

const char *variable_name(int variable);
unsigned variable_bit(int variable);

// Completes an expression whose `uses` is set, from tokens whose names have their meanings.
bool expression_build(Arena *arena, Tokens tokens, Expression *expression, Error *error);

// Gives the names in an expression their meanings: variables, constants, defines, grid sizes and
// states.
#pragma once

#include "io/input/formulas/expression.h"
#include "io/input/text/document.h"

// A choice's value is one of these, or the index of a state after them.
enum { CHOICE_WALL, CHOICE_OUTFLOW, CHOICE_FIRST_STATE };

typedef struct {
    Expression expression;
    int define; // its index, if it varies
    enum { NUMBER_UNREAD, NUMBER_READING, NUMBER_READ } progress;
    bool used; // by another expression
} NumberSlot;

typedef struct {
    Document *document;
    NumberSlot *numbers; // one for each entry
    int depth;           // of entries that wait for other entries
    const Tree *define_trees[MAX_DEFINES];
    int define_count;
    bool scalar_law;
    const char **state_names;
    int state_count;
} Scope;

// Refuses a define that has the name of a constant or a state.
bool scope_create(Scope *scope, Document *document, Error *error);

// In both of these, a failure's message starts with the entry's origin.

// An entry's value as a number, or 0 for a define that varies.
// Constants may refer to each other in any order.
bool scope_number(Scope *scope, const Entry *entry, double *value, Error *error);
// `text`, a part of the entry's value, which may use the `allowed` variables (USES_X and so on).
// With `chosen`, it must choose a state, and sets the flag of each that it names. Only a boundary
// is allowed USES_INSIDE, and it may also choose a wall or outflow.
bool scope_expression(Scope *scope, const Entry *entry, const char *text, unsigned allowed,
                      bool *chosen, Expression *expression, Error *error);

// Gives the names in an expression their meanings: variables, constants, defines, grid sizes and
// states.
#pragma once

#include "io/input/formulas/expression.h"
#include "io/input/formulas/names.h"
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
    NumberSlot *numbers;       // one for each entry
    int depth;                 // of entries that wait for other entries
    const Tree **define_trees; // by index
    int define_count;
    bool scalar_law;
    const char **state_names;
    int state_count;
} Scope;

bool scope_create(Scope *scope, Document *document, Error *error);

// In all of these, a failure's message starts with the entry's origin.

// An entry's value as a number. Constants may refer to each other in any order.
bool scope_number(Scope *scope, const Entry *entry, double *value, Error *error);
// `text`, a part of the entry's value, which may use the `allowed` variables (USES_X and so on).
bool scope_expression(Scope *scope, const Entry *entry, const char *text, unsigned allowed,
                      Expression *expression, Error *error);
// An expression that picks a state, or for a boundary also a wall or outflow. Sets `chosen` for
// each state that it names.
bool scope_choice(Scope *scope, const Entry *entry, unsigned allowed, bool boundary,
                  Expression *expression, bool *chosen, Error *error);

// Reads the defines that nothing has used yet.
bool scope_read_defines(Scope *scope, Error *error);

// The initial data: filling a field with them, and checking them.
#pragma once

#include "core/field.h"
#include "core/problem.h"

// Fills the field from the initial formula, or keeps what it holds if `from_formula` is false.
// Then marks the solids and checks every fluid cell. Collective.
bool initial_fill(const Problem *problem, const Field *field, bool from_formula, Error *error);

// The same checks without a field, and those of the area and the ghost cells. A grid of more than
// about a million cells is checked on evenly spaced rows and columns.
bool initial_check(const Problem *problem, bool from_formula, Error *error);

// An edge of the solid that lies between two cell centres, but not on the face between them.
typedef struct {
    bool found;
    double asked, face;
} MovedEdge;

typedef struct {
    MovedEdge moved[2]; // the first on each axis
    // The data vary along x, yet never on two faces in a row.
    bool only_isolated_jumps;
} InitialSurvey;

// What a user should be told about the data. Collective.
bool initial_survey(const Problem *problem, const Field *field, InitialSurvey *survey,
                    Error *error);

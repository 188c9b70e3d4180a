// The fields of output.fields, which follow from the cells at one time.
#pragma once

#include "core/solution.h"
#include "io/schedule.h"

typedef struct {
    const Problem *problem;
    const Solution *solution;
    DerivedField field;
    State in_solids; // primitive values
    double steepest; // the largest |∇ρ|, for the schlieren
} Derived;

// Collective.
Derived derived_prepare(const Problem *problem, const Solution *solution, DerivedField field,
                        State in_solids);
// Row by row.
void derived_values(const Derived *derived, Box block, double *values);

// A problem's exact solution.
#pragma once

#include "core/exact/characteristics.h"
#include "core/exact/nozzle.h"
#include "core/exact/riemann.h"
#include "core/mesh/field.h"

typedef struct {
    const Problem *problem;
    Riemann riemann;
    Axis axis;   // that the Riemann waves run along
    double jump; // where they start
    Nozzle nozzle;
    Characteristics characteristics;
} Exact;

// Refuses a solver that does not fit the problem. Does nothing for a problem without one.
bool exact_prepare(Exact *exact, const Problem *problem, Error *error);

// The primitive values of a box's cells, row by row. Formulas and characteristics are sampled as
// the initial data are; the Riemann and nozzle solutions are taken at the centres.
void exact_values(const Exact *exact, Box box, double time, State *values);

// The mass fraction of a tracer that a boundary's state lets in during a step.
#pragma once

#include "core/problem.h"

typedef struct {
    const Problem *problem;
    Side side;
    int state;
    Point point; // at the middle of the step
} Inflow;

double inflow_mass_fraction(const Inflow *inflow, int tracer, double dt);

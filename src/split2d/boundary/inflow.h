// The mass fraction of a tracer that a boundary's state lets in during a step.
#pragma once

#include "core/formulas.h"

typedef struct {
    const Formulas *formulas;
    Side side;
    int state, tracer;
    Point point; // at the middle of the step
} Inflow;

double inflow_mass_fraction(const Inflow *inflow, double dt);

// The entropy solution of a scalar law, from its initial formula.
#pragma once

#include "core/problem.h"

typedef struct {
    const Problem *problem;
    double least, greatest; // bounds on u
} Characteristics;

Characteristics characteristics_of(const Problem *problem);
// A boundary with a state gives its inflow. Any other that is not periodic has zero gradient.
double characteristics_value(const Characteristics *characteristics, const Point *point);

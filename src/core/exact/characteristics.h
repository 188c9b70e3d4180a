// The entropy solution of a scalar law, from its initial formula.
#pragma once

#include "core/problem.h"

typedef struct {
    const Problem *problem;
    double least, greatest; // bounds on u
} Characteristics;

Characteristics characteristics_of(const Problem *problem);
// Beyond a side that is not periodic, the initial formula is taken to go on.
double characteristics_value(const Characteristics *characteristics, const Point *point);

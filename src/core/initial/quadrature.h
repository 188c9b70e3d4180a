// The mean of a state over a small rectangle. Sums are grouped so that mirrored or transposed data
// give bitwise identical results.
#pragma once

#include "core/problem.h"

typedef struct {
    double centre[2], size[2];
} Patch;

// A state as a function of position.
typedef struct {
    State (*value)(const void *context, const Point *point);
    const Formula *weight; // 1 if NULL
    const void *context;
    Equations equations;
    unsigned uses; // the axes that it varies along
    double time;
} Integrand;

typedef struct {
    State mean;    // or the first value that is not admissible
    double weight; // its mean
    State least, greatest;
} Quadrature;

// The Gauss-Legendre rule with four nodes along each axis, for smooth data.
Quadrature gauss_rule(const Integrand *integrand, Patch patch);
// The midpoint rule on the four quarters, for data that jump.
Quadrature quarter_rule(const Integrand *integrand, Patch patch);

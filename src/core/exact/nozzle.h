// Steady quasi-1D flow from left to right, with a normal shock if the exit pressure requires one.
#pragma once

#include "core/problem.h"

typedef struct {
    double total_pressure, total_density;
    double sonic_area; // where this flow would reach Mach 1
} Stream;

typedef struct {
    Eos eos;
    Stream upstream, downstream;   // of the shock
    double supersonic_from, shock; // either may be infinite
} Nozzle;

// Takes the inlet state and the exit pressure from the problem's boundaries.
bool nozzle_solve(const Problem *problem, Nozzle *nozzle, Error *error);
Gas nozzle_sample(const Nozzle *nozzle, double x, double area);

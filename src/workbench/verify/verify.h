// Checks that a kernel has the properties that the solver relies on.
#pragma once

#include "workbench/verify/builds.h"

typedef enum {
    PROPERTY_HALO,
    PROPERTY_CONSERVATION,
    PROPERTY_UNIFORM,
    PROPERTY_SYMMETRY,
    PROPERTY_SIMD,
    PROPERTY_ORDER,
    PROPERTY_COUNT
} Property;

// Of all the problems that a scheme was verified for. It starts zeroed.
typedef struct {
    Phrase faults[PROPERTY_COUNT]; // the first of each property, or empty
    bool has_order;
    double order; // the least that was measured
    int stated_order;
} Verdict;

const char *property_name(Property property);

// Takes only the scheme, its options, the equations and the precision from the problem. It fails
// only for lack of memory.
bool verify_kernel(const Problem *problem, Builds builds, Verdict *verdict, Error *error);

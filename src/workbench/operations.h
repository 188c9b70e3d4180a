// Counts the vector arithmetic that some work executes, by stepping through its instructions.
#pragma once

#include "split2d/step.h"

// Simple operations are additions, multiplications, comparisons, selections and those on signs.
typedef struct {
    double of[OPERATION_COUNT];
} Operations;

// It counts the 256-bit instructions of AVX2, and runs the work about a thousand times slower. The
// counts are NaN on other CPUs than x86-64, and where single steps are not passed on to the
// program.
Operations count_operations(void (*work)(void *context), void *context);

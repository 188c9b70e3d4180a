// The functions that an expression may call.
#pragma once

#include "core/interval.h"

typedef struct {
    const char *name;
    // Of one argument, or of two.
    double (*of_one)(double);
    Shape shape;
    bool takes_any_number; // of arguments, two at a time
    double (*of_two)(double, double);
    Interval (*bounds_of)(Interval, Interval); // if it has two
} Function;

// Ended by one without a name.
extern const Function functions[];

// In any case of letters. NULL if there is none.
const Function *function_named(const char *name);

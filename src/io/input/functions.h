// The functions that an expression may call.
#pragma once

#include "core/interval.h"

typedef struct {
    const char *name;
    // Of one argument; of two; or, with neither, of any number, which muparser provides.
    double (*of_one)(double);
    Shape shape;
    double (*of_two)(double, double);
    Interval (*enclose)(Interval, Interval); // unless it has one argument
} Function;

// Ended by one without a name.
extern const Function functions[];

// In any case of letters. NULL if there is none.
const Function *function_named(const char *name);

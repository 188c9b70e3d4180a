// Root finding by bisection, for uses in which robustness matters more than speed.
#pragma once

#include <stdbool.h>

// `holds` is true at `inside` and false at `outside`. Returns the value between them, to the last
// bit, at which it becomes false.
static inline double bisect(bool (*holds)(const void *context, double value), const void *context,
                            double inside, double outside) {
    // The limit matters only for a root at zero, which would take over a thousand halvings.
    for (int halving = 0; halving < 200; halving++) {
        const double middle = 0.5 * (inside + outside);
        if (middle == inside || middle == outside) {
            break;
        }
        *(holds(context, middle) ? &inside : &outside) = middle;
    }
    return outside;
}

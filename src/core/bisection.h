// Root finding for the exact solutions, where being sure matters more than being quick.
#pragma once

#include <stdbool.h>

// Where `holds` stops being true on the way from `inside`, where it is, to `outside`, where it is
// not, to the last bit.
static inline double bisect(bool (*holds)(const void *context, double value), const void *context,
                            double inside, double outside) {
    // The count only matters for a root at zero, where the bits go on for a long time.
    for (int halving = 0; halving < 200; halving++) {
        const double middle = 0.5 * (inside + outside);
        if (middle == inside || middle == outside) {
            break;
        }
        *(holds(context, middle) ? &inside : &outside) = middle;
    }
    return outside;
}

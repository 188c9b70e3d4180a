// Seeded random numbers that are the same on every machine.
#pragma once

#include <stdlib.h>

typedef struct {
    unsigned short state[3];
} Random;

static inline Random random_from(unsigned seed) {
    return (Random){{0x330e, (unsigned short)seed, (unsigned short)(seed >> 16)}};
}

static inline double random_between(Random *random, double low, double high) {
    return low + (high - low) * erand48(random->state);
}

static inline size_t random_below(Random *random, size_t count) {
    return (size_t)random_between(random, 0, (double)count);
}

// The table of schemes.
#pragma once

#include "core/problem.h"

enum {
    // How often the positivity repair may spread to a neighbour. Each round of each stage adds a
    // cell to the halo.
    REPAIR_ROUNDS = 1,
    MAX_HALO = 18
};

Catalog scheme_catalog(void);

// Whether a step lies in the last part of the run, where `stgc` compresses.
bool scheme_is_closing(const Problem *problem, double time, double dt);

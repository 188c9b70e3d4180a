// The table of schemes.
#pragma once

#include "core/method.h"

enum {
    // How often the positivity repair may spread to a neighbour. Each round of each stage adds a
    // cell to the halo.
    REPAIR_ROUNDS = 1,
    MAX_HALO = 21
};

Catalog scheme_catalog(void);

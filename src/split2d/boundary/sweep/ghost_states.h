// The states of a sweep's ghost cells, which sweep/ghost_cells.c then fills in.
#pragma once

#include "split2d/boundary/boundaries.h"
#include "split2d/bundle/bundle.h"

typedef struct {
    Vector kind; // a ChoiceKind
    Conserved state;
} Ghost;

// The ghosts beyond an end, from the nearest on. There must be room for MAX_HALO.
void find_ghosts(const Job *job, const Bundle *bundle, End end, Ghost *ghosts)
    PER_BUILD(find_ghosts);

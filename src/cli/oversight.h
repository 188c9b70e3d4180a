// Showing how far a run's set-up has come, and ending it on a signal.
#pragma once

#include "cli/console.h"
#include "core/initial/initial.h"

typedef struct {
    Progress progress;
    double next_meeting; // when to hear from the other ranks
    bool stopped;
} Oversight;

SetupProgress oversight_start(Oversight *oversight, bool quiet);
// Passes on `ok`, unless a signal has come to any rank: then that is the failure. Collective.
bool oversight_end(Oversight *oversight, bool ok, Error *error);

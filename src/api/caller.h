// The solver needs the state that a new process starts with: the default floating-point mode and
// the C locale. A caller may have any other, and gets it back.
#pragma once

#include <fenv.h>
#include <locale.h>

#include "core/error.h"

typedef struct {
    int threads; // that the library's parallel regions use
    locale_t c_locale;

    // The caller's, during a call.
    locale_t locale;
    int max_threads, team;
    fenv_t *modes; // of each of its OpenMP threads
} Caller;

// With one thread. Call caller_free whether or not this succeeds.
bool caller_create(Caller *caller, Error *error);
// Between calls. It takes no call to lower the count.
bool caller_use_threads(Caller *caller, int threads, Error *error);
void caller_free(Caller *caller);

void caller_suspend(Caller *caller);
void caller_restore(const Caller *caller);

// Runs work that uses HDF5, in one thread at a time: not every build of it has a lock of its own.
bool with_hdf5(bool (*work)(void *context, Error *error), void *context, Error *error);

// The two locks of a batch's folder. The batch alone holds one. Its cases inherit the other, so the
// next batch can wait for those of one that was killed.
#pragma once

#include "core/error.h"

typedef enum { LOCK_OF_BATCH, LOCK_OF_CASES, LOCK_KINDS } LockKind;

// Start with a zeroed one.
typedef struct {
    int files[LOCK_KINDS]; // 0 until opened
} Locks;

// Creates the folder if need be.
bool locks_open(Locks *locks, const char *folder, Error *error);
// Waits a moment for it. False if another process still holds it then.
bool locks_try(const Locks *locks, LockKind kind, double seconds);
void locks_close(Locks *locks);

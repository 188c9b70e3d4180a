// Telling whether an input, or a file that it names, is still the same.
#pragma once

#include <stdint.h>

#include "io/input/input_data.h"

typedef struct {
    uint64_t text;  // of the resolved input, which holds any outline's points
    uint64_t whole; // of that and the initial file
} Fingerprint;

uint64_t hash_of(const char *bytes, size_t size);
// Changes whenever a regular file is written or replaced. It is 0 for anything else, and for NULL.
uint64_t stamp_of(const char *path);

// The last initial file, which the next case is likely to share. Start with a zeroed one.
typedef struct {
    uint64_t stamp, checksum;
} KnownFile;

bool fingerprint_of(const Input *input, KnownFile *known, Fingerprint *fingerprint, Error *error);

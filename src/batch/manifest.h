// batch.json: which folder holds which case. It is written before any of them starts.
#pragma once

#include <cjson/cJSON.h>

#include "batch/case.h"
#include "batch/plan.h"

extern const char manifest_name[];

typedef struct {
    uint64_t fingerprint;
    int number;
    const cJSON *overrides; // an array of "section.key=value"
    bool is_taken;          // by a case of this command
} Earlier;

// A zeroed one is that of a new batch. Call manifest_free whatever happens.
typedef struct {
    cJSON *root;
    const char *version; // of the program that wrote it
    LIST_OF(Earlier) cases;
} Manifest;

bool manifest_read(const char *folder, Manifest *manifest, Error *error);
// The first case with that fingerprint that is not taken, or NULL.
Earlier *manifest_find(const Manifest *manifest, uint64_t fingerprint);
// With the plan's cases, and the earlier ones that are not taken and still have their folders.
bool manifest_write(const char *folder, const Manifest *earlier, const Plan *plan,
                    const Case *cases, Error *error);
void manifest_free(Manifest *manifest);

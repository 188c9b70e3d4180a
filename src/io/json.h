// Building JSON with cJSON, with one check for a failed allocation at the end.
#pragma once

#include <cjson/cJSON.h>

#include "core/exact/norms.h"

typedef struct {
    cJSON *root;
    bool incomplete;
} Json;

Json json_start(void);
// Each adds to an object under `name`, or to an array if that is NULL.
cJSON *json_object(Json *json, cJSON *parent, const char *name);
cJSON *json_array(Json *json, cJSON *parent, const char *name);
void json_number(Json *json, cJSON *parent, const char *name, double value);   // null unless finite
void json_text(Json *json, cJSON *parent, const char *name, const char *text); // null for NULL
// "errors": {"density": {"l1": ..., "linf": ...}, ...}
cJSON *json_norms(Json *json, cJSON *parent, Equations equations, const Norms *norms);

// Frees the tree, and returns its text for the caller to free. NULL on failure.
char *json_finish(Json *json, Error *error);

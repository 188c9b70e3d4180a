// Reading the JSON that runs and batches have written.
#pragma once

#include <cjson/cJSON.h>

#include "core/error.h"

// Refuses a file that is missing or is no JSON object, and fails if it cannot be read. The caller
// deletes `root`.
bool json_file_read(const char *folder, const char *name, cJSON **root, Error *error);
// Empty unless the object has a string of that name.
const char *json_text_in(const cJSON *object, const char *name);

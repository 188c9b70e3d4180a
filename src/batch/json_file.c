#include "batch/json_file.h"

#include <stdlib.h>

#include "io/input/text/text.h"
#include "io/output/folder.h"

bool json_file_read(const char *folder, const char *name, cJSON **root, Error *error) {
    const Path path = path_in(folder, name);
    Bytes file;
    const bool is_read = whole_file_read(path.text, INT_MAX, &file, error);
    *root = is_read ? cJSON_ParseWithLength(file.bytes, file.size) : NULL;
    free(file.bytes);
    if (!is_read && folder_has(folder, name)) {
        error->status = STATUS_FAILED;
    }
    return is_read && (cJSON_IsObject(*root) || REFUSE(error, "%s is damaged", path.text));
}

const char *json_text_in(const cJSON *object, const char *name) {
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, name));
    return text ? text : "";
}

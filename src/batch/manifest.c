#include "batch/manifest.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "batch/json_file.h"
#include "io/atomic_file.h"
#include "io/json.h"

const char manifest_name[] = "batch.json";

// The name must be exactly a case's, as --force removes files from the folder.
static bool read_case(const cJSON *item, Earlier *earlier) {
    const char *folder = json_text_in(item, "folder"), *digits = json_text_in(item, "fingerprint");
    const long number = strtol(folder + strcspn(folder, "0123456789"), NULL, 10);
    char *end;
    *earlier = (Earlier){strtoull(digits, &end, 16), number < INT_MAX / 2 ? (int)number : 0,
                         cJSON_GetObjectItem(item, "overrides")};
    return earlier->number > 0 && strcmp(folder, case_name(earlier->number).text) == 0 &&
           end > digits && !*end && cJSON_IsArray(earlier->overrides);
}

static int compare_cases(const void *first, const void *second) {
    const Earlier *a = first, *b = second;
    return a->fingerprint == b->fingerprint  ? a->number - b->number
           : a->fingerprint < b->fingerprint ? -1
                                             : 1;
}

bool manifest_read(const char *folder, Manifest *manifest, Error *error) {
    if (!json_file_read(folder, manifest_name, &manifest->root, error) &&
        error->status == STATUS_FAILED) {
        return false;
    }
    const cJSON *cases = cJSON_GetObjectItem(manifest->root, "cases");
    manifest->version = json_text_in(manifest->root, "program_version");
    bool is_whole =
        strcmp(json_text_in(manifest->root, "kind"), "batch") == 0 && cJSON_IsArray(cases);
    for (const cJSON *item = is_whole ? cases->child : NULL; is_whole && item; item = item->next) {
        Earlier earlier;
        is_whole = read_case(item, &earlier);
        if (is_whole && !LIST_APPEND(manifest->cases, error, earlier)) {
            return false;
        }
    }
    if (manifest->cases.count > 0) {
        qsort(manifest->cases.items, manifest->cases.count, sizeof(Earlier), compare_cases);
    }
    return is_whole ||
           REFUSE(error, "%s/%s is damaged, or no batch wrote it; choose another folder with -o",
                  folder, manifest_name);
}

Earlier *manifest_find(const Manifest *manifest, uint64_t fingerprint) {
    Earlier *cases = manifest->cases.items;
    int64_t low = 0;
    // Cases with one fingerprint are taken in order.
    for (int64_t high = manifest->cases.count; low < high;) {
        const int64_t middle = (low + high) / 2;
        if (cases[middle].fingerprint < fingerprint ||
            (cases[middle].fingerprint == fingerprint && cases[middle].is_taken)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < manifest->cases.count && cases[low].fingerprint == fingerprint ? cases + low
                                                                                : NULL;
}

// Returns the array for its overrides.
static cJSON *add_case(Json *json, cJSON *list, int number, uint64_t fingerprint) {
    cJSON *item = json_object(json, list, NULL);
    json_text(json, item, "folder", case_name(number).text);
    json_text(json, item, "fingerprint", phrase("%016" PRIx64, fingerprint).text);
    return json_array(json, item, "overrides");
}

static void add_overrides(Json *json, cJSON *overrides, const Plan *plan, int64_t index) {
    for (int64_t i = 0; i < plan->columns.count; i++) {
        const Column *column = &plan->columns.items[i];
        const char *value = plan_value(plan, index, i);
        char *text;
        if (column->is_label || !*value) {
            continue;
        }
        if (asprintf(&text, "%s=%s", column->name, value) < 0) {
            json->incomplete = true;
            return;
        }
        json_text(json, overrides, NULL, text);
        free(text);
    }
}

bool manifest_write(const char *folder, const Manifest *earlier, const Plan *plan,
                    const Case *cases, Error *error) {
    Json json = json_start();
    json_text(&json, json.root, "kind", "batch");
    json_text(&json, json.root, "program_version", MACHSTEM_VERSION);
    cJSON *list = json_array(&json, json.root, "cases");
    for (int64_t i = 0; i < plan->count; i++) {
        add_overrides(&json, add_case(&json, list, cases[i].number, cases[i].fingerprint.whole),
                      plan, i);
    }
    for (int64_t i = 0; i < earlier->cases.count; i++) {
        const Earlier *kept = &earlier->cases.items[i];
        if (!kept->is_taken && case_folder_is_used(case_path(folder, kept->number).text)) {
            cJSON *overrides = add_case(&json, list, kept->number, kept->fingerprint);
            for (const cJSON *item = kept->overrides->child; item; item = item->next) {
                json_text(&json, overrides, NULL, cJSON_GetStringValue(item));
            }
        }
    }
    char *text = json_finish(&json, error);
    const bool ok = text && write_string_file(folder, manifest_name, text, error);
    free(text);
    return ok;
}

void manifest_free(Manifest *manifest) {
    cJSON_Delete(manifest->root);
    free(manifest->cases.items);
    *manifest = (Manifest){0};
}

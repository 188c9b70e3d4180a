#include "batch/changes.h"

#include <stdlib.h>
#include <string.h>

#include "batch/case_input.h"
#include "schemes/catalog.h"

static int line_length(const char *line) {
    return (int)fmin((double)strcspn(line, "\n"), 60);
}

// The first line of the folder's input.ini that is not as in `now`.
static Phrase describe_change(const char *folder, const char *now) {
    Arena arena = {0};
    Bytes file;
    Error ignored;
    const char *then = whole_file_read(path_in(folder, input_name).text, INT_MAX, &file, &ignored)
                           ? arena_copy(&arena, file.bytes, file.size, &ignored)
                           : NULL;
    size_t same = 0, line = 0;
    for (; then && then[same] && then[same] == now[same]; same++) {
        line = then[same] == '\n' ? same + 1 : line;
    }
    const Phrase result = !then ? phrase("its input.ini is missing")
                          : then[same] == now[same]
                              ? phrase("the initial file differs")
                              : phrase("'%.*s' is now '%.*s'", line_length(then + line),
                                       then + line, line_length(now + line), now + line);
    free(file.bytes);
    arena_free(&arena);
    return result;
}

static bool resolve_earlier(Batch *batch, const Earlier *earlier, Input *input,
                            Fingerprint *fingerprint, Error *error) {
    bool ok = case_input_copy(&batch->input, input, error);
    for (const cJSON *item = earlier->overrides->child; ok && item; item = item->next) {
        ok = !cJSON_IsString(item) || input_override(input, item->valuestring, error);
    }
    return ok && input_resolve(input, scheme_catalog(), error) &&
           fingerprint_of(input, &batch->known_file, fingerprint, error);
}

// A case may have been left out because its own files are gone. That is no change of the input, if
// other cases show it to be the same.
static bool check_earlier(Batch *batch, const Earlier *earlier, bool has_kept_any, Error *error) {
    const Path folder = case_path(batch->options.folder, earlier->number);
    Input input = {0};
    Fingerprint now;
    const bool is_resolved = resolve_earlier(batch, earlier, &input, &now, error);
    const bool ok = is_resolved ? now.whole == earlier->fingerprint : has_kept_any;
    if (!ok && (is_resolved || error->status == STATUS_BAD_INPUT)) {
        error_set(error, STATUS_BAD_INPUT,
                  "the input has changed since %s was run: %s. Undo the change, start over with "
                  "--force, or choose another folder with -o",
                  folder.text,
                  is_resolved ? describe_change(folder.text, input.resolved).text
                              : "that case no longer fits it");
    }
    input_free(&input);
    return ok;
}

bool changes_check_earlier(Batch *batch, int64_t *left_out, Error *error) {
    const Manifest *manifest = &batch->earlier;
    const char *folder = batch->options.folder;
    if (manifest->root && strcmp(manifest->version, MACHSTEM_VERSION) != 0) {
        return REFUSE(error,
                      "%s holds a batch of version %.20s, and this is %s; start over with --force, "
                      "or choose another folder with -o",
                      folder, manifest->version, MACHSTEM_VERSION);
    }
    bool has_kept_any = false, ok = true;
    for (int64_t i = 0; i < manifest->cases.count; i++) {
        has_kept_any |= manifest->cases.items[i].is_taken;
    }
    for (int64_t i = 0; ok && i < manifest->cases.count; i++) {
        const Earlier *earlier = &manifest->cases.items[i];
        if (!earlier->is_taken && case_folder_is_used(case_path(folder, earlier->number).text)) {
            ok = check_earlier(batch, earlier, has_kept_any, error);
            ++*left_out;
        }
    }
    return ok;
}

bool changes_check_folder(const Batch *batch, const Case *own, bool *has_input, Error *error) {
    const Path folder = case_path(batch->options.folder, own->number);
    FolderInput found;
    const bool ok = case_folder_input(folder.text, own->fingerprint, &found, error);
    *has_input = found == INPUT_SAME;
    return ok && (found != INPUT_OTHER ||
                  REFUSE(error,
                         "%s has been changed by hand: its input.ini is no longer the case's. Move "
                         "that folder away or delete it, and the batch runs the case again",
                         folder.text));
}

static bool have_same_keys(const Document *a, const Document *b) {
    bool same = a->count == b->count;
    for (const Entry *entry = a->entries; same && entry < document_end(a); entry++) {
        same = !entry_is_key(entry) ||
               strcmp(entry->value, document_value(b, entry->section, entry->key, "")) == 0;
    }
    return same;
}

// A pipe has no stamp, and so is not read again.
bool changes_input_was_edited(const Batch *batch) {
    const BatchOptions *options = &batch->options;
    if (!batch->input_stamp || stamp_of(options->input) == batch->input_stamp) {
        return false;
    }
    Input now = {0};
    Error ignored;
    const bool is_same = read_named_input(options->input, options->overrides,
                                          options->override_count, &now, &ignored) &&
                         have_same_keys(&batch->input.document, &now.document);
    input_free(&now);
    return !is_same;
}

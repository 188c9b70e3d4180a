// Gathering an input's entries, and refusing those that the language does not have.
#include "io/input/input.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/input/expression/functions.h"
#include "io/input/expression/tokens.h"
#include "io/input/text/text.h"

static bool refuse_section(const Entry *entry, Error *error) {
    Nearest nearest = nearest_start(entry->section);
    for (const Key *key = all_keys().first; key < all_keys().end; key++) {
        nearest_offer(&nearest, key->section, strlen(key->section));
    }
    const char *likely = strncmp(entry->section, "state", 5) == 0   ? "state.NAME"
                         : strncmp(entry->section, "probe", 5) == 0 ? "probe.NAME"
                                                                    : nearest.text;
    return REFUSE(error, "%s: unknown section [%s]; the nearest is [%s]", entry->origin,
                  entry->section, likely);
}

static bool refuse_key(const Entry *entry, Error *error) {
    Nearest nearest = nearest_start(entry->key);
    const char *home = NULL;
    for (const Key *key = all_keys().first; key < all_keys().end; key++) {
        if (strcmp(key->section, key_section(entry->section)) == 0) {
            nearest_offer(&nearest, key->name, strlen(key->name));
        } else if (!home && strcmp(key->name, entry->key) == 0) {
            home = key->section;
        }
    }
    return home
               ? REFUSE(error, "%s: unknown key; '%s' belongs in [%s]", entry->origin, entry->key,
                        home)
               : REFUSE(error, "%s: unknown key; the nearest is '%s'", entry->origin, nearest.text);
}

static bool check_user_name(const Entry *entry, Error *error) {
    const char *name = entry->key;
    const bool is_variable =
        (name[1] == '\0' && strchr("xyt", name[0])) || strncmp(name, "inside_", 7) == 0;
    if (!is_identifier(name)) {
        return REFUSE(error, "%s: a name is letters, digits and underscores", entry->origin);
    }
    return !(is_variable || function_named(name) || words_find("and|or", name) >= 0) ||
           REFUSE(error, "%s: '%s' is a variable or a function; choose another name", entry->origin,
                  name);
}

static bool check_names(const Entry *entry, Error *error) {
    if (!key_section(entry->section)) {
        return refuse_section(entry, error);
    }
    if (!entry_is_key(entry)) {
        return true;
    }
    if (entry_is_named(entry)) {
        return check_user_name(entry, error);
    }
    return key_find(entry->section, entry->key) || refuse_key(entry, error);
}

// Rival keys exclude each other. An override displaces the file's; two of one origin conflict.
static bool settle_rivals(const Document *document, const Entry *entry, Error *error) {
    const Key *key = entry_is_key(entry) ? key_find(entry->section, entry->key) : NULL;
    Entry *rival = key && key->rival ? document_find(document, entry->section, key->rival) : NULL;
    if (rival && rival->provenance == entry->provenance) {
        return (key->flags & KEY_BESIDE_RIVAL) ||
               REFUSE(error, "%s: it cannot be set together with %s (%s)", entry->origin,
                      rival->key, rival->origin);
    }
    if (rival) {
        document_remove(rival);
    }
    return true;
}

bool input_read_text(Input *input, const char *source, const char *bytes, size_t size,
                     Error *error) {
    Document *document = &input->document;
    input->source = arena_copy(&input->arena, source, strlen(source), error);
    if (!input->source ||
        !document_parse(document, &input->arena, input->source, bytes, size, error)) {
        return false;
    }
    for (const Entry *entry = document->entries; entry < document_end(document); entry++) {
        if (!check_names(entry, error) || !settle_rivals(document, entry, error)) {
            return false;
        }
    }
    return true;
}

// Makes initial.file absolute, so that the resolved input works from any folder. `folder` is where
// a relative path starts, itself relative to the working folder.
static bool anchor_initial_file(Input *input, const char *folder, int length, Error *error) {
    Entry *entry = document_find(&input->document, "initial", "file");
    if (!entry || entry->value[0] == '/') {
        return true;
    }
    char *working = folder[0] == '/' ? NULL : getcwd(NULL, 0);
    if (folder[0] != '/' && !working) {
        return FAIL(error, "cannot find the working folder: %s", strerror(errno));
    }
    entry->value = arena_print(&input->arena, error, "%s%s%.*s%s", working ? working : "",
                               working ? "/" : "", length, folder, entry->value);
    free(working);
    return entry->value &&
           (text_is_printable(entry->value) ||
            REFUSE(error, "%s: the file's full path is not in UTF-8", entry->origin));
}

// A resolved input holds an outline's points, which have a limit of their own.
static bool read_within_limit(Input *input, const char *path, Bytes file, Error *error) {
    const bool ok = file.size <= MAX_OUTLINE_BYTES &&
                    input_read_text(input, path, file.bytes, file.size, error);
    const Entry *points = document_find(&input->document, "solid", "points");
    const bool may_have_points = !ok && file.size <= MAX_OUTLINE_BYTES &&
                                 memmem(file.bytes, file.size, "\npoints", strlen("\npoints"));
    if (!may_have_points && file.size > MAX_INPUT_BYTES + (points ? strlen(points->value) : 0)) {
        return REFUSE(error,
                      "%s: the file is larger than the limit of 1 MiB (%d bytes), not counting "
                      "solid.points",
                      path, MAX_INPUT_BYTES);
    }
    return ok;
}

bool input_read_file(Input *input, const char *path, Error *error) {
    Bytes file;
    const char *slash = strrchr(path, '/');
    const bool ok = whole_file_read(path, MAX_OUTLINE_BYTES, &file, error) &&
                    read_within_limit(input, path, file, error);
    free(file.bytes);
    return ok && anchor_initial_file(input, path, slash ? (int)(slash + 1 - path) : 0, error);
}

bool input_set(Input *input, Entry entry, Error *error) {
    return check_names(&entry, error) && settle_rivals(&input->document, &entry, error) &&
           document_set(&input->document, entry, error) && anchor_initial_file(input, "", 0, error);
}

bool input_override(Input *input, const char *argument, Error *error) {
    Entry entry;
    return document_parse_override(&input->arena, argument, &entry, error) &&
           input_set(input, entry, error);
}

void input_free(Input *input) {
    arena_free(&input->arena);
    memset(input, 0, sizeof *input);
}

#include "io/input/input_data.h"

#include <string.h>

const char resolved_input_header[] = "# Resolved by machstem. ";

bool input_has_key(const Input *input, const char *section, const char *key) {
    return key && document_find(&input->document, section, key);
}

bool input_has_outline(const Input *input) {
    return input_has_key(input, "solid", "outline") || input_has_key(input, "solid", "points");
}

bool input_add_default(Input *input, const char *section, const char *key, const char *value,
                       Error *error) {
    if (document_find(&input->document, section, key)) {
        return true;
    }
    const Entry entry = {
        section, key, arena_copy(&input->arena, value, strcspn(value, "| "), error),
        arena_print(&input->arena, error, "%s: %s.%s", input->source, section, key), FROM_DEFAULT};
    return entry.value && entry.origin && document_set(&input->document, entry, error);
}

const char *input_origin(const Input *input, const char *section, const char *key) {
    const Entry *entry = document_find(&input->document, section, key);
    return entry ? entry->origin : input->source;
}

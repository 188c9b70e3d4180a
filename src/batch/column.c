#include "batch/column.h"

#include <string.h>

bool column_of_key(Arena *arena, const char *key, Column *column, Error *error) {
    const char *dot = strrchr(key, '.');
    if (!dot || dot == key || !dot[1] || strchr(key, '=')) {
        return REFUSE(error, "'%.100s' is not of the form section.key", key);
    }
    // An override's own reading gives each key one spelling.
    Entry entry;
    const char *override = arena_print(arena, error, "%s=0", key);
    if (!override || !document_parse_override(arena, override, &entry, error)) {
        return false;
    }
    *column = (Column){arena_print(arena, error, "%s.%s", entry.section, entry.key),
                       .is_text = entry_is_text(&entry)};
    return column->name != NULL;
}

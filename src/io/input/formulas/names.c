#include "io/input/formulas/names.h"

#include <string.h>
#include <strings.h>

#include "io/input/expression/functions.h"
#include "io/input/expression/tokens.h"
#include "io/input/text/text.h"

const Entry *names_find(const Document *document, const char *name, bool exact) {
    const Entry *found = NULL;
    int matches = 0;
    for (const Entry *entry = document->entries; entry < document->entries + document->count;
         entry++) {
        if ((exact ? strcmp : strcasecmp)(entry->key, name) == 0 && entry_is_named(entry)) {
            found = entry;
            matches++;
        }
    }
    return matches == 1 ? found : NULL;
}

bool entry_is_define(const Entry *entry) {
    return entry_is_key(entry) && strcmp(entry->section, "define") == 0;
}

bool names_check(const Entry *entry, Error *error) {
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

static bool check_clash(const Entry *define, const Entry *other, Error *error) {
    const char *state = state_name_of(other->section);
    const bool clashes =
        state ? strcasecmp(state, define->key) == 0
              : strcmp(other->key, define->key) == 0 && other != define && entry_is_named(other);
    return !clashes ||
           REFUSE(error, "%s: '%s' is also a %s (%s); choose another name", define->origin,
                  define->key, state ? "state" : "constant", other->origin);
}

bool names_check_clashes(const Document *document, Error *error) {
    const Entry *end = document->entries + document->count;
    for (const Entry *entry = document->entries; entry < end; entry++) {
        for (const Entry *other = entry_is_define(entry) ? document->entries : end; other < end;
             other++) {
            if (!check_clash(entry, other, error)) {
                return false;
            }
        }
    }
    return true;
}

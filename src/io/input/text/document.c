#include "io/input/text/document.h"

#include <string.h>
#include <strings.h>

#include "io/input/text/text.h"

enum { MAX_NAME_LENGTH = 48 };

Entry *document_find(const Document *document, const char *section, const char *key) {
    for (int i = 0; i < document->count; i++) {
        Entry *entry = &document->entries[i];
        if (strcmp(entry->key, key) == 0 && strcmp(entry->section, section) == 0) {
            return entry;
        }
    }
    return NULL;
}

const char *document_value(const Document *document, const char *section, const char *key,
                           const char *otherwise) {
    const Entry *entry = document_find(document, section, key);
    return entry ? entry->value : otherwise;
}

Entry *document_set(Document *document, Entry entry, Error *error) {
    Entry *slot = document_find(document, entry.section, entry.key);
    if (!slot && document->count == MAX_ENTRIES) {
        error_set(error, STATUS_BAD_INPUT, "%s: more than the limit of %d keys", entry.origin,
                  MAX_ENTRIES);
        return NULL;
    }
    slot = slot ? slot : &document->entries[document->count++];
    *slot = entry;
    return slot;
}

// What is left reads as a second header of its section.
void document_remove(Entry *entry) {
    entry->key = "";
}

bool entry_opens_section(const Document *document, const Entry *entry) {
    const Entry *first = document->entries;
    while (strcmp(first->section, entry->section) != 0) {
        first++;
    }
    return first == entry;
}

bool entry_is_named(const Entry *entry) {
    return entry_is_key(entry) &&
           (strcmp(entry->section, "constants") == 0 || strcmp(entry->section, "define") == 0);
}

const Entry *document_find_name(const Document *document, const char *name, bool exact) {
    const Entry *found = NULL;
    int matches = 0;
    for (const Entry *entry = document->entries; entry < document_end(document); entry++) {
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

bool entry_is_text(const Entry *entry) {
    return (strcmp(entry->section, "problem") == 0 && strcmp(entry->key, "title") == 0) ||
           (strcmp(entry->section, "solid") == 0 && strcmp(entry->key, "outline") == 0) ||
           (strcmp(entry->section, "initial") == 0 && strcmp(entry->key, "file") == 0);
}

static const char *after_prefix(const char *text, const char *prefix, size_t length) {
    return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

const char *state_name_of(const char *section) {
    return after_prefix(section, "state.", strlen("state."));
}

const char *probe_name_of(const char *section) {
    return after_prefix(section, "probe.", strlen("probe."));
}

const char *tracer_name_of(const char *key) {
    return after_prefix(key, "tracer_", strlen("tracer_"));
}

// "0.1;0.2" is a list with the wrong separator, which must not pass for a value and a comment.
static void cut_comment(char *value, bool is_text) {
    for (char *c = value; *c; c++) {
        if (*c == '#' || *c == ';') {
            const char next = c[1 + strspn(c + 1, " ")];
            const bool in_list = *c == ';' && ((next >= '0' && next <= '9') || next == '.');
            if (c == value || c[-1] == ' ' || c[-1] == '\t' || !(is_text || in_list)) {
                *c = '\0';
                return;
            }
        }
    }
}

// The closing quote, if the value is one quoted string and at most a comment. Inside it, a doubled
// quote stands for one.
static char *closing_quote(char *contents, const char *quote) {
    const size_t length = strlen(quote);
    char *end = strstr(contents, quote);
    while (end && strncmp(end + length, quote, length) == 0) {
        end = strstr(end + 2 * length, quote);
    }
    return end && strchr("#;", end[length + strspn(end + length, " \t")]) ? end : NULL;
}

static char *clean_value(char *value, bool is_text) {
    static const char *const quotes[][2] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}};
    value = text_trim(value);
    for (size_t i = 0; i < sizeof quotes / sizeof quotes[0]; i++) {
        const size_t length = strlen(quotes[i][0]);
        char *end = strncmp(value, quotes[i][0], length) == 0
                        ? closing_quote(value + length, quotes[i][1])
                        : NULL;
        if (end) {
            char *out = value;
            for (const char *in = value + length; in < end; in++) {
                in += strncmp(in, quotes[i][1], length) == 0 && length == 1;
                *out++ = *in;
            }
            *out = '\0';
            return is_text ? value : text_trim(value);
        }
    }
    cut_comment(value, is_text);
    return text_trim(value);
}

static bool name_entry(Arena *arena, const char *section, size_t section_length, const char *key,
                       Entry *entry, Error *error) {
    char *own_section = arena_copy(arena, section, section_length, error);
    char *own_key = arena_copy(arena, key, strlen(key), error);
    if (!own_section || !own_key) {
        return false;
    }
    entry->section = own_section = text_trim(own_section);
    entry->key = own_key = text_trim(own_key);
    text_lower(own_section);
    if (!entry_is_named(entry)) {
        text_lower(own_key);
    }
    return true;
}

static bool check_entry(const Entry *entry, Error *error) {
    if (strlen(entry->section) > MAX_NAME_LENGTH || strlen(entry->key) > MAX_NAME_LENGTH) {
        return REFUSE(error, "%s: a name is longer than the limit of %d characters", entry->origin,
                      MAX_NAME_LENGTH);
    }
    if (!text_is_printable(entry->value)) {
        return REFUSE(error, "%s: the value has a control character, or is not in UTF-8",
                      entry->origin);
    }
    return entry->value[0] || !entry_is_key(entry) ||
           REFUSE(error, "%s: the key has no value", entry->origin);
}

// `place` is the file and the line. Without a value the entry is a section's header.
static bool add_entry(Document *document, const char *place, const char *section, const char *key,
                      char *value, Error *error) {
    Entry entry = {.value = "", .origin = place, .provenance = FROM_FILE};
    if (!name_entry(document->arena, section, strlen(section), key, &entry, error)) {
        return false;
    }
    if (value) {
        const Entry *earlier = document_find(document, entry.section, entry.key);
        entry.origin = arena_print(document->arena, error, "%s: %s%s%s", place, entry.section,
                                   *entry.section ? "." : "", entry.key);
        if (!entry.origin) {
            return false;
        }
        if (!entry_is_key(&entry) || !entry.section[0]) {
            return REFUSE(error, "%s: %s", entry.origin,
                          entry_is_key(&entry) ? "a key must come after a [section]"
                                               : "the key is missing");
        }
        if (earlier) {
            return REFUSE(error, "%s: the key is repeated; it was first set at %s", entry.origin,
                          earlier->origin);
        }
        entry.value = clean_value(value, entry_is_text(&entry));
    }
    return check_entry(&entry, error) && document_set(document, entry, error);
}

// A line that is neither empty nor a comment. A header changes `section`.
static bool read_line(Document *document, const char *place, char *line, const char **section,
                      Error *error) {
    const size_t head = strcspn(line, *line == '[' ? "]" : "=:#;");
    const char separator = line[head];
    if (head > MAX_NAME_LENGTH + 100) {
        return REFUSE(error,
                      "%s: expected [section] or key = value, with a name of at most %d characters",
                      place, MAX_NAME_LENGTH);
    }
    line[head] = '\0';
    if (*line == '[') {
        *section = line + 1;
        return separator && strchr("#;", *text_trim(line + head + 1))
                   ? add_entry(document, place, *section, "", NULL, error)
                   : REFUSE(error,
                            "%s: a section's header is its name in brackets, alone on a line",
                            place);
    }
    // Round a key, a form feed or a vertical tab is a blank too.
    for (char *blank = line; (blank = strpbrk(blank, "\f\v"));) {
        *blank = ' ';
    }
    return separator == '=' || separator == ':'
               ? add_entry(document, place, *section, line, line + head + 1, error)
               : REFUSE(error, "%s: '%s' has no value; expected key = value", place,
                        text_trim(line));
}

bool document_parse(Document *document, Arena *arena, const char *name, const char *bytes,
                    size_t size, Error *error) {
    *document = (Document){arena, arena_allocate(arena, MAX_ENTRIES, sizeof(Entry), error)};
    char *text = document->entries ? text_decode(arena, bytes, size, error) : NULL;
    char *rest = text ? text_from_windows(arena, text, &document->windows_line, error) : NULL;
    const char *section = "";
    bool ok = rest || FAIL_WITHIN(error, "%s", name);
    for (int number = 1; ok && rest; number++) {
        char *line = text_trim(strsep(&rest, "\n"));
        if (!strchr("#;", *line)) { // which also finds the end of an empty line
            const char *place = arena_print(arena, error, "%s:%d", name, number);
            ok = place && read_line(document, place, line, &section, error);
        }
    }
    return ok;
}

bool document_parse_override(Arena *arena, const char *argument, Entry *entry, Error *error) {
    char *name = arena_copy(arena, argument, strlen(argument), error);
    if (!name) {
        return false;
    }
    char *value = name;
    strsep(&value, "=");
    const char *dot = strrchr(name, '.');
    if (!value || !dot || dot == name || !dot[1]) {
        return REFUSE(error, "command line: '%.100s' is not of the form section.key=value",
                      argument);
    }
    *entry = (Entry){.provenance = FROM_OVERRIDE};
    if (!name_entry(arena, name, dot - name, dot + 1, entry, error)) {
        return false;
    }
    entry->value = entry_is_text(entry) ? value : clean_value(value, false);
    entry->origin = arena_print(arena, error, "command line: %.100s", name);
    return entry->origin && check_entry(entry, error);
}

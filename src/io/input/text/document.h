// An input as it was written: sections, keys and values as text, and where each came from.
#pragma once

#include "io/input/text/arena.h"

enum { MAX_ENTRIES = 5000 };

typedef enum { FROM_DEFAULT, FROM_FILE, FROM_EDIT, FROM_OVERRIDE } Provenance;

typedef struct {
    const char *section; // in lower case
    const char *key;     // in lower case, unless the user names it; empty for a section's header
    const char *value;
    const char *origin; // for messages: "sod.ini:12: grid.nx"
    Provenance provenance;
} Entry;

// Entries never move, so pointers to them stay good.
typedef struct {
    Arena *arena;
    Entry *entries;
    int count;
    int windows_line; // the first that was read as Windows-1252, or 0
} Document;

// `name` is the file's, for messages.
bool document_parse(Document *document, Arena *arena, const char *name, const char *bytes,
                    size_t size, Error *error);
// Reads "section.key=value".
bool document_parse_override(Arena *arena, const char *argument, Entry *entry, Error *error);

Entry *document_find(const Document *document, const char *section, const char *key);
const char *document_value(const Document *document, const char *section, const char *key,
                           const char *otherwise);
// The constant or define that is spelt `exact`ly so or, if not, the only one that fits in any case.
const Entry *document_find_name(const Document *document, const char *name, bool exact);
// Replaces the entry with the same key, or adds one. NULL on failure.
Entry *document_set(Document *document, Entry entry, Error *error);
void document_remove(Entry *entry);

static inline Entry *document_end(const Document *document) {
    return document->entries + document->count;
}

static inline bool entry_is_key(const Entry *entry) {
    return entry->key[0] != '\0';
}

// Whether no earlier entry is in the same section.
bool entry_opens_section(const Document *document, const Entry *entry);
// Whether it is in [constants] or [define], where the user names the keys.
bool entry_is_named(const Entry *entry);
bool entry_is_define(const Entry *entry);
// Whether a key's value is free text, in which a quote, # or ; may be an ordinary character.
bool entry_is_text(const Entry *entry);
// The NAME in [state.NAME], [probe.NAME] or tracer_NAME, else NULL.
const char *state_name_of(const char *section);
const char *probe_name_of(const char *section);
const char *tracer_name_of(const char *key);

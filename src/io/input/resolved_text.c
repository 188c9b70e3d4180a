// An input written out again, with its overrides and defaults, in the order of the key table.
#include "io/input/stages.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/printing.h"

static void write_entry(FILE *out, const Entry *entry) {
    const char *value = entry->value;
    const bool plain_start = (unsigned char)value[0] < 0x80 && !strchr("\"' \t", value[0]);
    const unsigned char last = value[strlen(value) - 1];
    if (!entry_is_text(entry) ||
        (plain_start && last > ' ' && last < 0x80 && !strpbrk(value, "#;"))) {
        fprintf(out, "%s = %s\n", entry->key, value);
        return;
    }
    fprintf(out, "%s = \"", entry->key);
    for (; *value; value++) {
        fprintf(out, *value == '"' ? "%c\"" : "%c", *value);
    }
    fputs("\"\n", out);
}

static void write_section(FILE *out, const Document *document, const char *section) {
    bool started = false;
    for (const Key *key = all_keys().first; key < all_keys().end; key++) {
        if (!key_name_fits(key->section, section)) {
            continue;
        }
        for (const Entry *entry = document->entries; entry < document_end(document); entry++) {
            if (entry_is_key(entry) && strcmp(entry->section, section) == 0 &&
                key_name_fits(key->name, entry->key) && key_find(section, entry->key) == key) {
                if (!started) {
                    fprintf(out, "\n[%s]\n", section);
                }
                started = true;
                write_entry(out, entry);
            }
        }
    }
}

// States and probes come in the order in which the input first names them.
static void write_sections(FILE *out, const Document *document, const char *kind) {
    for (const Entry *entry = document->entries; entry < document_end(document); entry++) {
        if (key_name_fits(kind, entry->section) && entry_opens_section(document, entry)) {
            write_section(out, document, entry->section);
        }
    }
}

static void write_input(FILE *out, const void *context) {
    const Input *input = context;
    fprintf(out, "%s%s\n", resolved_input_header,
            input->has_own_fields
                ? "A program set the fields, so this file does not repeat the run."
                : "Running this file repeats the run.");
    for (const Key *key = all_keys().first; key < all_keys().end; key++) {
        if (key == all_keys().first || strcmp(key->section, key[-1].section) != 0) {
            write_sections(out, &input->document, key->section);
        }
    }
}

bool write_resolved_text(Input *input, Error *error) {
    char *text = printed_text(write_input, input, error);
    const char *kept = text ? arena_copy(&input->arena, text, strlen(text), error) : NULL;
    free(text);
    input->resolved = kept ? kept : input->resolved;
    return kept != NULL;
}
